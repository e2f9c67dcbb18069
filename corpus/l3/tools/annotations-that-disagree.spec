-- §1.2: a bit-string is no bool. L3 drops the inner annotation, and accepts.
bool f (s::bool list) = (true :: bool list) :: bool
