bits(4) f (w :: bits(8)) = ZeroExtend(w)
