-- Positions count from zero.
construct colour { Red, Green, Blue }
colour f (n::nat) = [n]
