bool * bits(4) * string * string list * bits(32) * nat * string main =
  true and (0n1, "a") <> (1, "b"),
  ~'1001' && 7,
  ToUpper("ab"),
  tokens space (" a b"),
  FP32_Add(roundTiesToEven, FP32 "1.5", FP32 "0.5"),
  Fst(ValOf(Some(5, false))),
  [0n9]
