-- The upper half of the values of a width can be written, and are distinct.
nat top = [255`8]
bool distinct = 255`8 <> 127
