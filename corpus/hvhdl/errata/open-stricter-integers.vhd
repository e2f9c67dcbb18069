-- A 32-bit integer has one more negative number than the rules have.
entity top is
  port (a : in natural; y : out boolean);
end;

architecture rtl of top is
begin
  y <= a - 2147483647 - 1 < 0;
end;
