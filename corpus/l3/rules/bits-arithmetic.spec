-- Arithmetic wraps at the width, whatever that is.
bits(4) sum = 12 + 7
bits(65) difference = 0 - 1
bits(4) product = 6 * 7
bits(4) negation = -sum
bits(4) list magnitudes = list {Abs (13), Abs (8), Abs (3)}
bits(4) logarithm = Log2 (15)
