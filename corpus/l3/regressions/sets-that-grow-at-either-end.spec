-- Each set that is grown from another leaves that one as it was.
nat * nat * bool * bool * bool * bool main =
{
  var s = set { 0n1000 };
  for i in 1001 .. 1040 do s <- i insert s;
  a = 2000 insert s;
  b = 3000 insert s;
  for i in 999 .. 960 do s <- i insert s;
  c = 1 insert s;
  d = 2 insert s;
  Cardinality (a), Cardinality (c), 2000 in b, 3000 in a, 1 in d, 1 in c
}
