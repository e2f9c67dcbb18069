-- A lookup in a bound map goes to the host, and one in a copy of it does not.
declare { sayLine :: string -> unit, oracle :: nat -> nat }

nat * nat main =
{
  sayLine <- InitMap (());
  oracle <- InitMap (7);
  copy = oracle;
  sayLine ([oracle (6)]);
  (oracle (2), copy (2))
}

nat square (n::nat) = n * n
