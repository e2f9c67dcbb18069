-- GHDL 2.0's mcode back end crashes as it makes code for this.
package defs is
  subtype nibble is bit_vector(0 to 3);
  constant c : nibble := "0011" nor "0101";
end;

use work.defs.all;
entity top is
end;

architecture rtl of top is
  signal s : nibble;
begin
  s <= not c;
end;
