-- Bit 0 is the last element, and every bit past the head is false.
bool list x = 0s10011
bool list single = list {x<1>, x<2>, x<4>, x<70>}
bool list field = x<6:3>
bool list * bool list repeated = (0s01 ^ 2, x ^ 0)
bool list longer = x << 2
bool list * bool list shorter = (x >>+ 2, x >>+ 9)
bool list rotated = x #>> 7
