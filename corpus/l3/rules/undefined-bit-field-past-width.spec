-- The range must lie in the bit-vector.
bits(4) f (w::bits(8), low::nat) = w<low + 3:low>
