-- Building lists, and taking them apart.
nat list l = 1 @ Cons (2, list {3})
nat first = Head (l)
nat list rest = Tail (l)
nat count = Length (l)
nat list joined = rest : l
nat list flat = Concat (list {l, Nil, rest})
nat list reversed = Reverse (l)
