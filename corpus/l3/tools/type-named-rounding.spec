-- §1.2 names this type. L3 knows it only as ieee_rounding, and refuses.
rounding main = roundTowardZero
