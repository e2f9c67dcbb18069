-- Splitting by a predicate on characters.
string * string left = splitl alpha and not in set {#"x"} ("boxed 12")
string * string right = splitr digit or space ("boxed 12")
string list pieces = fields in set {#","} (",a,,b")
string list words = tokens in set {#","} (",a,,b")
