-- Both bounds are included and are evaluated once. The direction is found at run time.
declare { seen :: nat list, bound :: nat }

nat list main =
{
  seen <- Nil;
  bound <- 3;
  for i in 2 .. bound do { seen <- i @ seen; bound <- 0 };
  for i in 2 .. bound do seen <- i @ seen;
  for i in 7 .. 7 do seen <- i @ seen;
  foreach i in list {0n8, 9} do seen <- i @ seen;
  Reverse (seen)
}
