construct token { End, Word :: string * int }
nat score (t :: token) =
  match t
  {
    case Word("no" : _, -1) or End => 1
    case Word(list { _ }, n :: int) => [n]
    case Word(_ @ rest, _) => Length(rest)
  }
nat * nat * nat main = score(Word("not", -1)), score(Word("a", 2)), score(Word("abcdef", 0))
