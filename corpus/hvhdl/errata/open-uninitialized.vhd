-- In VHDL the register would stay 'U' for ever.
library ieee;
use ieee.std_logic_1164.all;
entity top is
  port (
    clock : in std_logic
  );
end entity top;

architecture rtl of top is
  signal phase : std_logic;
begin
  phase <= not phase when rising_edge(clock);
end architecture rtl;
