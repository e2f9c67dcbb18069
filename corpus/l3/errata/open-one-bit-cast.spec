bits(4) * nat main = [true] : [0n1], Size([false])
