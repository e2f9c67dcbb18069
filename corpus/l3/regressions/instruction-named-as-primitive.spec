declare r :: bits(4)
define Reverse (v :: bits(N)) with N in 4, 8 = r <- [Reverse(v)]
define Run
bits(4) main = { Run(Reverse@4('0011')); r }
