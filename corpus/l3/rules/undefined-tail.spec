-- The empty list has no tail.
nat list f (l::nat list) = Tail (l)
