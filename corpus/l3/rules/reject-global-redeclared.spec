declare g :: nat
declare g :: int
