-- The last position is one less than the length.
char f (i::nat) = Element (i, "abc")
