bits(2) f (w :: bits(8)) = w<2:3>
