-- Lists match by their first elements, and strings by a prefix.
string shape (s::string) =
  match s
  {
    case Nil => "empty"
    case "no" : rest => rest
    case list {_, c} => list {c}
    case _ @ rest => rest
  }

string empty = shape ("")
string prefixed = shape ("no way")
string two = shape ("xy")
string longer = shape ("xyz")
