-- VHDL allows this, and VarElab does not.
entity top is
  port (
    a : in boolean
  );
end entity top;

architecture rtl of top is
begin
  process (a)
    variable a : boolean;
  begin
  end process;
end architecture rtl;
