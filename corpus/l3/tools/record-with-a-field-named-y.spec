-- §1.8: assigning to a field sets it. L3 calls the new value y, and so takes this field in its place.
record point { x :: nat, y :: nat }
declare p :: point

nat main = { p.y <- 2; p.x <- 1; p.x }
