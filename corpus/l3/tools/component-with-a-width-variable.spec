-- §1.13: reading a component calls its value. L3 calls its assign, and stops.
component Twice (w::bits(N)) :: bits(N)
{
  value = w + w
  assign value = nothing
}

bits(4) main = Twice (3`4)
