-- The range must be as wide as the result.
bits(4) f (w::bits(8), high::nat) = w<high:0>
