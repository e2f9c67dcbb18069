-- A bit-string keeps its length. A short value is padded, and bits past the end are dropped.
declare { a :: bool list, b :: bool list }

unit main = { a <- 0s11111; a<3:1> <- 0s1; b <- 0s000; b<4:2> <- 0s111; b<0> <- true; b<9> <- true }
