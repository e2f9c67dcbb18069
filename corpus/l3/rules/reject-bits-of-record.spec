record r { a :: nat }
bits(8) f (x :: r) = &x
