-- Each operator of the abstract syntax, on inputs.
entity top is
  port (
    a, b : in natural range 0 to 9;
    p : in boolean;
    sum, gap : out natural;
    less, same, other, logic : out boolean
  );
end entity top;

architecture rtl of top is
begin
  sum <= a + b + 1;
  gap <= 9 - a;
  less <= a < b;
  same <= a = b;
  other <= a /= b;
  logic <= (p or false) and not (a >= 5) and true;
end architecture rtl;
