unit f (n :: nat) = match n { case true => nothing }
