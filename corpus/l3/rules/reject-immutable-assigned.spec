nat f = { x = 0n1; x <- 2; x }
