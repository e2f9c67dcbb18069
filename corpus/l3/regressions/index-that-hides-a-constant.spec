-- The position is the parameter. The constant that it hides would be past the width.
nat place = 8

bool probe (place::nat) = (4`8)<place>

bool list main = list { probe (1), probe (2) }
