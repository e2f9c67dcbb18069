-- Updating a map changes no copy of it, whether it is small, paged or inside another.
type small = bits(4) -> nat
type paged = bits(64) -> nat
declare { s :: small, p :: paged, nested :: string -> paged }

nat list main =
{
  s <- InitMap (7); p <- InitMap (7); nested <- InitMap (p);
  for i in 0 .. 99 do { s([i]) <- i; p([i] << 30) <- i };
  s0 = s; p0 = p;
  nested("a") <- p;
  var q = nested("a");
  s(3) <- 1000; p(3 << 30) <- 1000; q(4 << 30) <- 2000;
  inner = nested("a"); other = nested("b");
  return list { s0(3), s(3), p0(3 << 30), p(3 << 30), p(4 << 30), q(3 << 30), q(4 << 30),
                inner(4 << 30), other(4 << 30), p(5) }
}
