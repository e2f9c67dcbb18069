bool f (n :: nat) = n <+ 1
