-- A bit-vector can be assigned through the fields of a register.
register halves :: bits(8) { 7-4: High, 3-0: Low }
declare w :: bits(8)

unit main = { w <- 0x12; halves(w).High <- 0xA }
