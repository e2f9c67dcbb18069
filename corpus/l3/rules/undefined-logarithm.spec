-- Zero has no logarithm.
nat f (n::nat) = Log2 (n)
