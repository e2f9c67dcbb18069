nat f (c :: bool) = if c then 0n1 else true
