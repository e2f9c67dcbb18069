-- The zeros are equal, and a NaN is unordered even with itself.
bool list orders (x::bits(64), y::bits(64)) =
  list {FP64_Equal (x, y), FP64_LessThan (x, y), FP64_LessEqual (x, y),
        FP64_GreaterThan (x, y), FP64_GreaterEqual (x, y)}

bool list zeros = orders (FP64_NegZero, FP64_PosZero)
bool list less = orders (FP64_NegInf, FP64_NegMax)
bool list nans = orders (FP64_qNan, FP64_qNan)
ieee_compare greater = FP32_Compare (FP32_PosMin, FP32_NegMin)
ieee_compare unordered = FP32_Compare (FP32_PosZero, FP32_qNan)
