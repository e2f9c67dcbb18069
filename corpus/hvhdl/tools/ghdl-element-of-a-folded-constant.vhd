-- GHDL 2.0 crashes on an element that its folding has lost.
package defs is
  constant c : bit_vector(3 to 5) := ('0', '1', '0') xor ('0', '0', '0');
end;

use work.defs.all;
entity top is
end;

architecture rtl of top is
  signal s : bit_vector(0 to 0);
begin
  s <= ((0 to 0 => c(3)));
end;
