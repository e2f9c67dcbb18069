-- A change of `a` reaches `y` in the third round, and the fourth round changes nothing.
entity chain is
  port (a : in boolean; y : out boolean);
end;

architecture rtl of chain is
  signal b, c : boolean;
begin
  b <= a;
  c <= b;
  y <= c;
end;
