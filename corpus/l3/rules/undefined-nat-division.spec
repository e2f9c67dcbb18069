-- Division by zero is undefined.
nat f (n::nat) = 1 div n
