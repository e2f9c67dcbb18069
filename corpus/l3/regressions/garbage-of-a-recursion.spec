-- The calls build lists of 20 million numbers, more than the heap may hold here, and keep few.
type ten = nat * nat * nat * nat * nat * nat * nat * nat * nat * nat
type wide = nat * ten * ten * ten * ten * ten * ten * ten * ten * ten * ten

nat list leaves (depth::nat, n::nat) =
  if depth == 0 then list { Fst (Head (PadLeft ((n, UNKNOWN) :: wide, 100, Nil))) }
  else leaves (depth - 1, 2 * n) : leaves (depth - 1, 2 * n + 1)

nat list main = { l = leaves (11, 0); return list { Length (l), Head (l), Element (1234, l) } }
