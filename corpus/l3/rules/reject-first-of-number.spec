nat f = Fst(0n1)
