bool ninth (w :: bits(N)) with N > 8 = w<8>
bool f = ninth(0`8)
