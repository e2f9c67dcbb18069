bool ninth (w :: bits(N)) with N > 8 = w<8>
bool wide_ninth (w :: bits(M)) with M in 12, 16-32 = ninth(w)
nat width (w :: bits(N)) = N
bits(N) plus_width (w :: bits(N)) = w + [N]
bool * nat * bits(16) main = wide_ninth(0x100`12), width(0`12), plus_width(1)
