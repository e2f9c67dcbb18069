-- A modulus by zero is undefined.
bits(8) f (w::bits(8)) = 1 smod w
