-- §1.12: each operation has its own N. L3 confuses the two, and refuses.
bits(8) wide (w::bits(N)) with N > 4 = [w]
bits(8) narrow (w::bits(N)) with N < 4 = [w]

bits(8) main = wide (narrow (2`2) ?? 1)
