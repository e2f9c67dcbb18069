-- §1.6, §1.13: an entry of a map can be assigned. L3 takes the key for the component's argument, and stops.
declare m :: nat -> nat
component M :: nat -> nat
{
  value = m
  assign value = m <- value
}

unit main = { m <- InitMap (0); M(1) <- 2 }
