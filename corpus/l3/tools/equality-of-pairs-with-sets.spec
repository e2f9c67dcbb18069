-- §1.2: any type without a map is an equality type. L3 refuses one that holds a set.
bool main = (set { 0n1 }, true) == (set { 0n1 }, true)
