-- Taking bit-vectors apart, and putting them together.
bits(5) w = '10110'
bits(8) zeros = ZeroExtend (w)
bits(8) signs = SignExtend (w)
nat width = Size (w)
bool list single = list {Msb (w), w<0>, w<1>}
bits(3) field = w<3:1>
bits(7) joined = '01' : w
bits(6) repeated = '01' ^ 3
