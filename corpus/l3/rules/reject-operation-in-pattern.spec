unit f (n :: nat) = match n { case Log2(x) => nothing }
