-- §A.9: Cons adds one element. L3 adds the character's escape, a backslash and an n.
string main = #"\n" @ "a"
