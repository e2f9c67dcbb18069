{- Comments {- nest -}. -}
nat * nat * int * bool * bool * bits(8) * nat list * nat main =
  1 + 2 * 3,
  2 ** 3 ** 2,
  -2 ** 2,
  not 0n1 == 2,
  !true == true,
  3 * 1 << 3, -- a shift binds more tightly than a product
  1 @ Nil : 2 @ 3 @ Nil,
  10 - 4 - 3
