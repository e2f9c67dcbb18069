unit f (n :: nat) = match n { case -0n1 => nothing }
