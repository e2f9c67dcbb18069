bool f = 1 + 2 == 3
