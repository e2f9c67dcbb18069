declare total :: nat
define Move > Set (v :: bits(N)) with N in 4, 8 = total <- total + [v] + N
define Skip = nothing
define Run
instruction * instruction main =
{
  total <- 0;
  Run(Move(Set@4(1)));
  Run(Move(Set@8(255)));
  Move(Set@8(255)), Skip
}
