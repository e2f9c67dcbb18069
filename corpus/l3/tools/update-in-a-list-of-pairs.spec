-- §A.9: Update takes an element of any type. L3 takes the pair for two arguments, and stops.
(nat * bool) list main = Update ((0n1, true), 0, list { (0n2, false) })
