-- Only the callee says how wide the cast is.
bits(N) last (n::nat, w::bits(N)) = if n == 0 then w else { x = last (n - 1, [n]); [x] }

bits(4) main = last (2, 0`4)
