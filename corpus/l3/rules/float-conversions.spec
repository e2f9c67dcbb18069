-- 2^24 + 1 lies halfway between two singles, and 2.5 between two integers.
bits(32) even = FP32_FromInt (roundTiesToEven, 16777217)
bits(32) above = FP32_FromInt (roundTowardPositive, 16777217)
int option tie = FP32_ToInt (roundTiesToEven, FP32 "2.5")
int option below = FP32_ToInt (roundTowardNegative, FP32 "-2.5")
int option infinite = FP32_ToInt (roundTowardZero, FP32_PosInf)
bits(32) keepsSign = FP32_RoundToIntegral (roundTowardZero, FP32 "-0.75")
bits(64) widened = FP32_ToFP64 (FP32_PosMin)
bits(32) narrowed = FP64_ToFP32 (roundTowardZero, FP64 "0.1")
