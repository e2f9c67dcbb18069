-- An exception ends the run. What was assigned before it stays.
exception FAULT :: string * nat
declare n :: nat

unit main = { n <- 1; n <- 2 + #FAULT ("at", n); n <- 3 }
