nat halved (n :: nat) = n div 2
nat WIDTH = halved(12)
type small = bits(WIDTH)
nat * bits(2) main = { w = 63 :: small; Size(w), w<WIDTH - 1:WIDTH - 2> }
