-- Each call has its own variables, in a recursion too.
nat fibonacci (n::nat) = if n < 2 then n else fibonacci (n - 1) + fibonacci (n - 2)

nat tenth = fibonacci (10)
