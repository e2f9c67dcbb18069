-- A set is its members, whatever the order in which they came and whatever else was built from it.
nat set upward (n :: nat) = { var s = set {}; for i in 1 .. n do s <- i insert s; s }
nat set downward (n :: nat) = { var s = set {}; for i in n .. 1 do s <- i insert s; s }

declare seen :: nat set -> nat

bool list facts =
{
  older = upward (40);
  newer = 41 insert older;
  other = 42 insert older;
  seen(older) <- 7;
  list {41 in newer, 41 in older, 41 in other, 42 in other, 42 in newer,
        older == downward (40), newer == other, seen(downward (40)) == 7,
        Cardinality (set {older, downward (40), newer}) == 2,
        Union (newer, other) == downward (42)}
}
