-- The key's effect on the map comes too late for the lookup, and is lost in the assignment.
declare m :: nat -> nat

nat meddle () = { m(1) <- m(1) + 10; 1 }

nat list main =
{
  m <- InitMap (0); m(1) <- 1;
  before = m(meddle ());
  m(2) <- meddle ();
  return list { before, m(1), m(2) }
}
