-- §A.8: -(2^64 + 1) lies between -2^64 and the next double down, -(2^64 + 2^12). L3 rounds the
-- magnitude, and so goes the wrong way.
bits(64) main = FP64_FromInt (roundTowardNegative, -0ix10000000000000001)
