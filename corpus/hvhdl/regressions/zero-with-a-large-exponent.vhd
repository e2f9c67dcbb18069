-- Ten to the thirtieth is no natural, but zero times it is.
entity top is
  port (y : out natural);
end entity top;

architecture rtl of top is
begin
  y <= 0e30 + 2e1;
end architecture rtl;
