-- VHDL orders every enumeration, and boolean is one.
entity top is
  port (a, b : in boolean; y : out boolean);
end;

architecture rtl of top is
begin
  y <= a < b;
end;
