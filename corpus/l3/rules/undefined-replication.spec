-- The copies must fill the result.
bits(6) f (n::nat) = '10' ^ n
