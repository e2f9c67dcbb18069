nat f = 1 {- a {- b -}
