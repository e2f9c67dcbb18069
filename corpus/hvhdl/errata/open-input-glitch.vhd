-- In VHDL the latch would see the input one delta cycle before its registered copy.
library ieee;
use ieee.std_logic_1164.all;
entity top is
  port (
    clock : in std_logic;
    go : in boolean;
    caught : out boolean
  );
end entity top;

architecture rtl of top is
  signal seen : boolean;
begin
  seen <= go when rising_edge(clock);
  caught <= true when go /= seen;
end architecture rtl;
