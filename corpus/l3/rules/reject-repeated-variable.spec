unit f (p :: nat * nat) = match p { case x, x => nothing }
