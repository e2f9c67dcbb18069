-- The loop builds lists of 20 million numbers, more than the heap may hold here, and keeps few.
type ten = nat * nat * nat * nat * nat * nat * nat * nat * nat * nat
type wide = nat * ten * ten * ten * ten * ten * ten * ten * ten * ten * ten
declare kept :: nat -> nat list

nat list main =
{
  older = list { 2 ** 70 };
  var total = 2 ** 80;
  for i in 1 .. 2000 do
  {
    n = Fst (Head (PadLeft ((i, UNKNOWN) :: wide, 100, Nil)));
    total <- total + n;
    kept(i mod 3) <- Take (2, n @ n @ older)
  };
  return list { total - 2 ** 80, Head (older) div 2 ** 69 } : kept(0) : kept(1) : kept(2)
}
