-- In VHDL the expression would reach the port after the edge, and q would be 1.
library ieee;
use ieee.std_logic_1164.all;
entity flop is
  port (
    clock : in std_logic;
    d : in bit;
    q : out bit
  );
end entity flop;

architecture rtl of flop is
begin
  q <= d when rising_edge(clock);
end architecture rtl;

library ieee;
use ieee.std_logic_1164.all;
entity top is
  port (
    clock : in std_logic;
    go : in bit;
    q : out bit
  );
end entity top;

architecture rtl of top is
begin
  u: entity work.flop
    port map (
      clock,
      not go,
      q
    );
end architecture rtl;
