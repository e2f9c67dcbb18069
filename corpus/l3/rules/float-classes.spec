-- Whether a number is integral, finite, a NaN, signalling, normal, subnormal, zero.
bool list classes (x::bits(32)) =
  list {FP32_IsIntegral (x), FP32_IsFinite (x), FP32_IsNan (x), FP32_IsSignallingNan (x),
        FP32_IsNormal (x), FP32_IsSubnormal (x), FP32_IsZero (x)}

bool list three = classes (FP32 "3")
bool list least = classes (FP32_PosMin)
bool list zero = classes (FP32_NegZero)
bool list infinity = classes (FP32_PosInf)
bool list signalling = classes (FP32_sNan)
