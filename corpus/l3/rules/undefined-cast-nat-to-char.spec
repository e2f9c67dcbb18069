-- A character is a byte.
char f (n::nat) = [n]
