-- `n` is never 9.
entity top is
  port (
    n : in natural range 0 to 7;
    y : out boolean
  );
end entity top;

architecture rtl of top is
begin
  with n select y <= true when 9, false when others;
end architecture rtl;
