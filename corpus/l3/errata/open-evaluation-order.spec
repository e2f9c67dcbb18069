-- Operands go left to right, and an index goes before the value that is assigned.
declare { n :: nat, m :: nat -> nat }

nat next () = { n <- n + 1; n }

nat * nat * nat main = { n <- 0; m <- InitMap (0); m(next ()) <- next (); (n, next (), n) }
