-- Each alternative is a case of its own, so they need not agree on the type of a variable.
nat width (w :: bits(4)) = match w { case '1 rest' or '01 rest' => Size(rest) }
nat * nat main = width(8), width(4)
