-- A bit-string has no sign.
bool list f (i::int) = [i]
