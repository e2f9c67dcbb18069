-- Equality is structural. Sets ignore order, and bit-strings count their leading zeros.
bool sets = set {0n1, 2, 1} == set {2, 1}
bool lengths = 0s01 == 0s1
bool options = Some (0n1) <> None
bool loose = not 0n1 == 2
bool tight = !false == false
