-- §A.5 gives the second branch three bits, and Table 6 casts a bool to any width. L3 gives the cast
-- one bit first, and refuses.
nat main = { x = if true then [true] else '1' : '10'; Size (x) }
