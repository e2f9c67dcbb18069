-- VHDL needs a use clause for std_logic.
entity top is
  port (y : out std_logic);
end;

architecture rtl of top is
begin
  y <= '1';
end;
