nat factorial (n :: nat) measure n = if n == 0 then 1 else n * factorial(n - 1)
nat main = factorial(5)
