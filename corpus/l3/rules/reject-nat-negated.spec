int f (n :: nat) = -n
