nat f (w :: bits(N)) with M > 1 = N
