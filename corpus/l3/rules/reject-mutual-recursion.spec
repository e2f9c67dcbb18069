bool even (n :: nat) = n == 0 or odd(n - 1)
bool odd (n :: nat) = not even(n)
