-- Table 6 casts a bool to any width. L3 takes N to be 1, and refuses.
bits(N) one (w::bits(N)) = [true]

bits(4) main = one (0`4)
