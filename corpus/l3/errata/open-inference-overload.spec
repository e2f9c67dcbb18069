-- Only the map's codomain says that the negation is of an int.
declare m :: nat -> int

int main = { m <- InitMap (0); m(3) <- -1; m(3) }
