-- Bracketed bits match anything, and decide GOOD_MATCH.
bits(3) * bool split (w::bits(6)) =
  match w
  {
    case '1 (00) x' => (x, GOOD_MATCH)
    case '0 x _`2' => (x, false)
  }

bits(3) * bool good = split (0b1_00_101)
bits(3) * bool bad = split (0b1_10_011)
bits(3) * bool other = split (0b0_110_01)
