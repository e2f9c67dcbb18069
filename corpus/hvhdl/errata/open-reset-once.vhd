-- In VHDL the reset would last until preset has settled, and level would be 4.
library ieee;
use ieee.std_logic_1164.all;
entity top is
  port (
    clock, reset_n : in std_logic;
    level : out natural
  );
end entity top;

architecture rtl of top is
  signal preset : natural;
begin
  preset <= 4;
  process (clock, reset_n, preset)
  begin
    if reset_n = '0' then
      level <= preset;
    elsif rising_edge(clock) then
      null;
    end if;
  end process;
end architecture rtl;
