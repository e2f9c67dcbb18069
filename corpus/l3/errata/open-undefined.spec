-- An undefined operation fails the run, even if its value would not matter.
declare n :: int

unit main = { n <- 0; n <- 0 * (1 div n) }
