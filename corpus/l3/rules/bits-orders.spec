-- The plain comparisons are signed, but the plain Min and Max are not.
bool list signed = list {9`4 < 2, 9`4 <= 2, 9`4 > 2, 9`4 >= 9}
bool list unsigned = list {9`4 <+ 2, 9`4 <=+ 9, 9`4 >+ 2, 2`4 >=+ 9}
bits(4) * bits(4) extremes = (Min (9, 2), Max (9, 2))
bits(4) * bits(4) signedExtremes = (SignedMin (9, 2), SignedMax (9, 2))
