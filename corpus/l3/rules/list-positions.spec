-- Positions count from 0 at the head.
char element = Element (1, "abc")
string * string cut = (Take (2, "abc"), Drop (2, "abc"))
string * string atTheEnd = (Take (3, "abc"), Drop (3, "abc"))
string * string padded = (PadLeft (#".", 5, "abc"), PadRight (#".", 4, "abc"))
string longEnough = PadLeft (#".", 2, "abc")
string * string updated = (Update (#"x", 2, "abc"), Update (#"x", 3, "abc"))
