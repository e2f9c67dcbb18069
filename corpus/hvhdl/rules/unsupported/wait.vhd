-- H-VHDL has no time but the clock.
entity top is
  port (
    y : out boolean
  );
end entity top;

architecture rtl of top is  begin process begin y <= true; wait; end process; end;
