unit f (n :: nat) = match n { case true :: nat => nothing }
