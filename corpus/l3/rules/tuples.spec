-- The comma associates to the right, so only a pair on the left stays nested.
nat * bool * int flat = (1, (true, 2))
(nat * bool) * int nested = ((1, true), 2)
bool * int rest = Snd (flat)
nat first = Fst (flat)
