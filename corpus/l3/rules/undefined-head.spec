-- The empty list has no head.
nat f (l::nat list) = Head (l)
