record r { a :: nat }
nat f (x :: r) = x.b
