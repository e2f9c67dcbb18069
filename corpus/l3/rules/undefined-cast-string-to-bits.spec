-- Unlike a number, a numeral is not truncated.
bits(4) f (s::string) = [s]
