unit * char * string * bits(4) * bits(8) * int * bool list * bool list * nat main =
  (), #"c", "a\tb", '0101', 0wxFF, 0ixF, 0b01, 029 :: bool list, 1_000
