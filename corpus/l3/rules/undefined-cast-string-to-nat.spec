-- A natural number has no minus sign.
nat f (s::string) = [s]
