-- None holds no value.
nat f (o::nat option) = ValOf (o)
