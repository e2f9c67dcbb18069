-- As printed, the assignment would be rejected, since n - 1 is no natural in the default state.
entity top is
  port (
    n : in natural;
    y : out natural
  );
end entity top;

architecture rtl of top is
begin
  y <= n - 1 when n > 0 else 0;
end architecture rtl;
