-- `define` makes the type `instruction`, and `Run` does what the instruction says.
declare accumulator :: int

define Arithmetic > Plus (n::int) = accumulator <- accumulator + n
define Arithmetic > Negate = accumulator <- -accumulator
define Clear = accumulator <- 0
define Run

unit main = foreach i in list {Clear, Arithmetic (Plus (6)), Arithmetic (Negate)} do Run (i)
