bits(8) * bits(8) * bits(4) * bits(8) main =
  '1010' : 1, 2 ^ 4, (0xA5`8)<7:4>, SignExtend('1010')
