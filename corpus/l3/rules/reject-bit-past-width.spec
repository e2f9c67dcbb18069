bool f (w :: bits(8)) = w<8>
