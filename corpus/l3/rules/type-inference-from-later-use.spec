bits(8) * nat list main =
{
  var total = 200;
  var seen = Nil;
  step = 100;
  total <- total + step;
  seen <- 3 @ seen;
  return total, seen
}
