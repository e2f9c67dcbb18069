-- Two lists grow from one long list, at each end, and none sees the others' elements.
nat list main =
{
  var l = Nil;
  for i in 1 .. 40 do l <- i @ l;
  a = 100 @ l;
  b = 200 @ l;
  c = 300 @ Tail (l);
  both = l : l;
  d = both : l;
  e = both : a;
  return list { Head (a), Head (b), Head (c), Head (l), Element (80, d), Element (80, e), Length (e) }
}
