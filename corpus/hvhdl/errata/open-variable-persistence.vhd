-- In VHDL the total would be 3 and then 6.
library ieee;
use ieee.std_logic_1164.all;
entity top is
  port (
    clock : in std_logic;
    total : out natural
  );
end entity top;

architecture rtl of top is
begin
  process (clock)
    variable sum : natural;
  begin
    if rising_edge(clock) then
      sum := sum + 3;
      total <= sum;
    end if;
  end process;
end architecture rtl;
