-- The reset is active while the reset blocks run, and never again. The clear acts between edges.
library ieee;
use ieee.std_logic_1164.all;
entity top is
  port (
    clock, reset_n : in std_logic;
    clear : in std_logic;
    running : out std_logic;
    y : out natural
  );
end entity top;

architecture rtl of top is
begin
  running <= reset_n;
  process (clock, reset_n, clear)
  begin
    if clear = '1' or reset_n = '0' then
      y <= 7;
    elsif rising_edge(clock) then
      y <= 1;
    end if;
  end process;
end architecture rtl;
