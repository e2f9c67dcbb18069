nat f (o :: nat option) = { Some(x) = o; x }
