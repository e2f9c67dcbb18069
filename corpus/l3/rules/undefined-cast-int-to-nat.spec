-- A negative integer is no natural number.
nat f (i::int) = [i]
