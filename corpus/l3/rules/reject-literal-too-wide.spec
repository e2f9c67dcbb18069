bits(8) f = 256
