-- §1.12: an application that violates a constraint is a type error. L3 accepts.
bool top (w::bits(N)) with N > 8 = Msb (w)
bool f = top (0`8)
