-- The whole string must be a numeral, after any white space and a sign.
nat option binary = FromBinString ("0110")
nat option decimal = FromDecString (" +42")
nat option hexadecimal = FromHexString ("0xfE")
nat option badDigit = FromBinString ("12")
nat option negative = FromDecString ("-4")
nat option trailing = FromDecString ("4 ")
nat option empty = FromHexString ("")
