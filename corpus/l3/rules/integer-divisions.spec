-- `quot` rounds towards zero and `div` rounds down, at each pair of signs.
int list quots = list {7 quot 2, (-7) quot 2, 7 quot (-2), (-7) quot (-2)}
int list rems = list {7 rem 2, (-7) rem 2, 7 rem (-2), (-7) rem (-2)}
int list divs = list {7 div 2, (-7) div 2, 7 div (-2), (-7) div (-2), (-8) div 2}
int list mods = list {7 mod 2, (-7) mod 2, 7 mod (-2), (-7) mod (-2), (-8) mod 2}
int * int both = QuotRem (-9, 4)
