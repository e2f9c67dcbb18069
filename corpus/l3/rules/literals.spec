-- Each base and each kind of literal. A bit-string keeps its leading zeros unless it is decimal.
nat hexadecimal = 0nx1_0
int binary = 0ib110
bits(3) quoted = '010'
bool list padded = 0sx05
bool list decimal = 0sd05
char letter = #"q"
string text = "a\tb"
unit only = ()
