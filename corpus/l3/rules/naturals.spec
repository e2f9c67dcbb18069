-- Natural numbers have no bound.
nat * nat logarithms = (Log2 (31), Log2 (32))
nat * nat extremes = (Min (3, 8), Max (3, 8))
bool list orders = list {0n3 < 3, 0n3 <= 3, 0n4 > 3, 0n3 >= 4}
nat sum = 0xFFFF_FFFF_FFFF_FFFF + 1
nat difference = 9 - 4
nat product = sum * 3
nat * nat powers = (3 ** 4, 0 ** 0)
nat * nat division = (17 div 5, 17 mod 5)
