nat main = { var x = 0n1; { y = x; x <- y + y }; x }
