-- Only the chosen branch is evaluated.
declare n :: nat

nat main = { n <- 1; when n == 1 do n <- 5; when n == 1 do n <- 9; if n > 2 then n else n div 0 }
