-- A computed NaN is the constant, whatever the payload of an operand.
bits(32) propagated = FP32_Add (roundTiesToEven, 0xFFC0_1234, FP32_PosZero)
ieee_flags * bits(32) invalid = FP32_Sqrt_ (roundTiesToEven, FP32_NegMin)
