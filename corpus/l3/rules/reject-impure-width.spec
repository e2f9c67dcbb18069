declare n :: nat
nat size = n
type t = bits(size)
