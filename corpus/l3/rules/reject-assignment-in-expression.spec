declare n :: nat
unit f = { u = (n <- 1); u }
