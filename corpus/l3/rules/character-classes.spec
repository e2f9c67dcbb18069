-- The classes and the cases are those of ASCII.
bool list classes (c::char) =
  list {IsAlpha (c), IsAlphaNum (c), IsDigit (c), IsHexDigit (c), IsLower (c), IsSpace (c), IsUpper (c)}

bool list letter = classes (#"F")
bool list late = classes (#"g")
bool list figure = classes (#"7")
bool list tab = classes (#"\t")
string * string cases = (ToLower ("R2-d2"), ToUpper ("R2-d2"))
