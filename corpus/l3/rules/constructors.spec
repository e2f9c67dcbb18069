-- Sum types, and the built-in one for options.
construct shape { Dot, Box :: nat * nat }

shape bare = Dot
shape applied = Box (2, 3)
nat option nobody = None
nat option somebody = Some (4)
nat content = ValOf (somebody)
bool * bool present = (IsSome (nobody), IsSome (somebody))
