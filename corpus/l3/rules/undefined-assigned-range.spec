-- The range must be as wide as the value.
bits(8) f (high::nat) = { var w = 0`8; w<high:0> <- '11'; w }
