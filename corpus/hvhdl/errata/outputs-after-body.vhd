-- Both registers change in the same phase. As printed, the mapped one would be a round late, and
-- the latch would catch that.
library ieee;
use ieee.std_logic_1164.all;
entity inner is
  port (
    clock : in std_logic;
    q : out boolean
  );
end entity inner;

architecture rtl of inner is
begin
  q <= true when rising_edge(clock);
end architecture rtl;

library ieee;
use ieee.std_logic_1164.all;
entity top is
  port (
    clock : in std_logic;
    skew : out boolean
  );
end entity top;

architecture rtl of top is
  signal own, mapped : boolean;
begin
  u: entity work.inner
    port map (
      clock,
      mapped
    );
  own <= true when rising_edge(clock);
  skew <= true when own /= mapped;
end architecture rtl;
