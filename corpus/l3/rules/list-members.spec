-- Removal keeps the order, and of equal elements RemoveDuplicates keeps the last.
string removed = Remove ("banana", "nb")
string kept = RemoveExcept ("banana", "nb")
string distinct = RemoveDuplicates ("banana")
bool list members = list {IsMember (#"n", "banana"), IsMember (#"c", "banana")}
nat option found = IndexOf (#"n", "banana")
nat option missing = IndexOf (#"c", "banana")
