-- The whole string must be a numeral.
int f (s::string) = [s]
