-- A counter on the rising edge, and a copy of it on the falling edge.
library ieee;
use ieee.std_logic_1164.all;
entity top is
  port (
    clock, reset_n : in std_logic;
    late : out natural
  );
end entity top;

architecture rtl of top is
  signal count : natural;
begin
  process (clock, reset_n)
  begin
    if reset_n = '0' then
      count <= 5;
    elsif rising_edge(clock) then
      count <= count + 1;
    end if;
  end process;
  process (clock)
  begin
    if clock'event and clock = '0' then
      late <= count;
    end if;
  end process;
end architecture rtl;
