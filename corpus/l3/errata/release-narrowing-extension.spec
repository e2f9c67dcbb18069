-- Section A.5 makes this undefined. The release of 2018 gives a value.
bits(4) f (w::bits(N)) = ZeroExtend (w)
