-- Two 'U's must not cancel each other as the run is compared with that of standard VHDL.
library ieee;
use ieee.std_logic_1164.all;
entity top is
  port (y, z : out std_logic);
end;

architecture rtl of top is
begin
end;
