-- In four bits, 9 is also -7, 15 is -1 and 8 is -8.
bits(4) * bits(4) unsigned = (9 div 2, 9 mod 2)
bits(4) * bits(4) towardsZero = (9 quot 2, 9 rem 2)
bits(4) * bits(4) downwards = (9 sdiv 2, 9 smod 2)
bits(4) * bits(4) wrapping = (8 quot 15, 8 sdiv 15)
