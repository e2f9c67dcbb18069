-- Encodings. One tenth is not exact, and is rounded to nearest.
bits(32) list singles = list {FP32_NegZero, FP32_PosMin, FP32_PosMax, FP32_NegInf, FP32_qNan}
bits(64) signalling = FP64_sNan
bits(32) tenth = FP32 "0.1"
bits(64) scaled = FP64 "-25e-1"
bits(64) magnitude = FP64_Abs (scaled)
bits(32) negatedNan = FP32_Neg (FP32_sNan)
