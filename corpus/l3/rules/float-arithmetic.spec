-- The square of 1 + 2^-12 has a last term 2^-24, which only a fused operation keeps.
bits(32) x = 0x3F80_0800
bits(32) square = FP32_Mul (roundTiesToEven, x, x)
bits(32) lost = FP32_MulSub (roundTiesToEven, x, x, square)
bits(32) seven = FP32_MulAdd (roundTiesToEven, FP32 "2", FP32 "3", FP32 "1")
bits(32) sum = FP32_Add (roundTowardPositive, FP32 "1", FP32_PosMin)
bits(32) zero = FP32_Sub (roundTowardNegative, x, x)
bits(32) third = FP32_Div (roundTowardZero, FP32 "1", FP32 "3")
bits(64) root = FP64_Sqrt (roundTiesToEven, FP64 "2")
