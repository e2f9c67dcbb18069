bits(8) f (w :: bits(8)) = w << '01'
