-- NVC 1.22 finds an event on the clock during initialization.
entity top is
  port (clk : in boolean; y : out natural);
end;

architecture rtl of top is
begin
  y <= 2 when clk'event and clk = false;
end;
