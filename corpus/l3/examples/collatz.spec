-- Halves an even number, and takes an odd one to one more than its triple.
record tally { halvings :: nat, triplings :: nat }
declare { n :: nat, tally :: tally, seen :: nat -> bool }

unit Next =
{
  seen(n) <- true;
  if n mod 2 == 0
    then { n <- n div 2; tally.halvings <- tally.halvings + 1 }
    else { n <- 3 * n + 1; tally.triplings <- tally.triplings + 1 }
}
