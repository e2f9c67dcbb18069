unit f (l :: bool list) = match l { case list { true, () } => nothing }
