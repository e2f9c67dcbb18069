-- UNKNOWN is the same value each time, and an unassigned global holds it.
construct state { Waiting :: nat * string, Done }
declare { s :: state, m :: nat -> bool option }

bool * int main = { var i; (UNKNOWN == s, i) }
