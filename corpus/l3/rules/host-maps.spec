-- A lookup in a bound map goes to the host. The map itself is not changed.
declare { say :: string -> unit, sayLine :: string -> unit, oracle :: nat -> nat }

nat main = { say ("answer: "); sayLine ([oracle (6)]); oracle (2) }

nat square (n::nat) = n * n
