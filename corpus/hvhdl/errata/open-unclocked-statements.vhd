-- In VHDL the pulse would last until the falling edge.
library ieee;
use ieee.std_logic_1164.all;
entity top is
  port (
    clock : in std_logic;
    pulse : out boolean
  );
end entity top;

architecture rtl of top is
begin
  process (clock)
  begin
    pulse <= false;
    if rising_edge(clock) then
      pulse <= true;
    end if;
  end process;
end architecture rtl;
