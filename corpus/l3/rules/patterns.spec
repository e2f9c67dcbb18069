-- The first case that matches is taken.
int classify (i::int, o::int option) =
  match i, o
  {
    case -1, None or -2, None => 0
    case 1, _ => 1
    case a, Some (b) => a * b
    case _ => -1
  }

int alternative = classify (-2, None)
int bound = classify (5, Some (6))
int earlier = classify (1, Some (6))
int otherwise = classify (5, None)
