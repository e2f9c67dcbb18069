-- A map is a value: its copy does not see later assignments. An entry that is put back is not shown.
declare { a :: nat -> int, b :: nat -> int }

int main = { a <- InitMap (-1); a(3) <- 30; b <- a; a(3) <- -0i1; a(4) <- 40; b(3) + b(4) }
