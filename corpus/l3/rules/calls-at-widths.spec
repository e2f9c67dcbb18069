-- A width variable is a number in the body, and may differ from call to call.
bits(N) plusWidth (w::bits(N)) = w + [N]

bits(4) narrow = plusWidth (13)
bits(70) wide = plusWidth (13)
