-- NVC 1.22 does not check the range where one signal is assigned to another.
entity top is
  port (a : in natural; y : out natural range 1 to 5);
end;

architecture rtl of top is
begin
  y <= a;
end;
