-- An amount is a natural number or an unsigned bit-vector, and may be past the width.
bits(5) w = '10011'
bits(5) list left = list {w << 2, w << 5, w << 31`5}
bits(5) list right = list {w >>+ 1, w >>+ 64}
bits(5) list signed = list {w >> 1, w >> 64}
bits(5) list rotatedLeft = list {w #<< 1, w #<< 6}
bits(5) list rotatedRight = list {w #>> 2, w #>> 20`5}
