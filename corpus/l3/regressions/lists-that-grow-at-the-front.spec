-- Putting a little in front of a long list costs little, so this much fuel is enough.
nat list main =
{
  var l = Nil;
  var s = "";
  for i in 1 .. 50000 do { l <- list { i, 0 } : l; s <- [i mod 10] : "," : s };
  return list { Length (l), Head (l), Element (99998, l), Length (s), [Element (2, s)] }
}
