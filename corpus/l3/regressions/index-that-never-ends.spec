nat spin (n::nat) = spin (n)

bool main = false and (1`8)<spin (0)>
