declare m :: nat -> nat
bool f = m == m
