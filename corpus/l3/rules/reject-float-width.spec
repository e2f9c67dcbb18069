bits(32) f = FP32_Neg(0`64)
