-- A bare amount is a nat. A sum is a bit-vector first, so this one wraps to 0.
bits(2) * bits(2) main = '01' << 4, '01' << (1 + 3)
