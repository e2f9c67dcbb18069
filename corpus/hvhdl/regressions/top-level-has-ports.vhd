-- Nothing instantiates either entity. The one with ports is the design.
entity design is
  port (y : out natural);
end entity design;

architecture rtl of design is
begin
  y <= 3;
end architecture rtl;

entity bench is
end entity bench;

architecture rtl of bench is
  signal s : boolean;
begin
  s <= true;
end architecture rtl;
