-- A negative numeral must fit as a signed value.
bits(4) f (s::string) = [s]
