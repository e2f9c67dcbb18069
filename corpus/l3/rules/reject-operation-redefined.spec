nat f = 1
nat f = 2
