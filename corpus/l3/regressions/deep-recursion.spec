-- Far deeper than a thread's stack would allow.
nat depth (n::nat) = if n == 0 then 0 else 1 + depth (n - 1)

nat main = depth (50000)
