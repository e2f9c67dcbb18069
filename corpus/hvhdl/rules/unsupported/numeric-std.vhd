-- H-VHDL has Booleans, naturals and arrays.
library ieee;
use ieee.numeric_std.all;
entity top is
  port (
    y : out unsigned(3 downto 0)
  );
end entity top;

architecture rtl of top is
begin
end architecture rtl;
