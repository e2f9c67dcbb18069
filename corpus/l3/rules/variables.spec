-- An immutable variable keeps the value that it was given, and can be shadowed.
nat * nat main = { var n = 0n2; old = n; n <- n * 10; a, b = (old, n); a = a + 1; (a, b) }
