declare w :: bits(0)
