-- The cast gives a bit-vector, which wraps, and not a bit-string, which would grow.
construct colour { Red, Green, Blue }

bits(2) sum = [Blue] + [Blue]
