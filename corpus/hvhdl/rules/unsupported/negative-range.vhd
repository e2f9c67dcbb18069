-- H-VHDL has naturals only.
entity top is
  port (
    y : out integer range -4 to 3
  );
end entity top;

architecture rtl of top is
begin
end architecture rtl;
