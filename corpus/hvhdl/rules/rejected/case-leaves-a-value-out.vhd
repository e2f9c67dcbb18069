-- No choice covers 3.
entity top is
  port (
    n : in natural range 0 to 3;
    y : out boolean
  );
end entity top;

architecture rtl of top is
begin
  with n select y <= true when 0 to 1, false when 2;
end architecture rtl;
