bits(N) f (w :: bits(N)) = '0'
