-- The last two both round up to the least normal number, but only one is tiny after rounding.
type flagged = ieee_flags * bits(32)

flagged exact = FP32_Div_ (roundTiesToEven, 0x0080_0000, FP32 "2")
flagged byZero = FP32_Div_ (roundTiesToEven, FP32 "-1", FP32_PosZero)
flagged overflow = FP32_Add_ (roundTowardZero, FP32_PosMax, FP32_PosMax)
flagged tiny = FP32_Mul_ (roundTiesToEven, 0x00FF_FFFF, FP32 "0.5")
flagged notTiny = FP32_Mul_ (roundTiesToEven, 0x007F_FFFF, 0x3F80_0001)
