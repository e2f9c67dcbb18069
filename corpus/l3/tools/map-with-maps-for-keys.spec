-- §1.6: the domain of a map is an equality type. L3 accepts any that InitMap is given.
bool f (key :: nat -> nat) = { m = InitMap (true); m(key) }
