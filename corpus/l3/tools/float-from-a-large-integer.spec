-- §A.8: FP32_FromInt takes any int. 2^63 has the exponent 127 + 63. L3 stops.
bits(32) main = FP32_FromInt (roundTiesToEven, 0ix8000000000000000)
