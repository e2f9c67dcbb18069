-- A shift register of generated stages, with the names of a deep trace.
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
  generic (
    n : positive := 2
  );
  port (
    clock : in std_logic;
    a : in bit
  );
end entity top;

architecture rtl of top is
  signal taps : bit_vector(0 to n);
  component flop is
    port (
      clock : in std_logic;
      d : in bit;
      q : out bit
    );
  end component;
begin
  taps(0) <= a;
  stages: for i in 1 to n generate
    u: flop
      port map (
        clock,
        taps(i - 1),
        taps(i)
      );
    last: if i = n generate
      signal inverse : bit;
    begin
      inverse <= not taps(i);
    end generate last;
  end generate stages;
end architecture rtl;
