-- Operands are aligned on the right. A sum grows if it has to, and never shrinks.
bool list carried = 0s111 + 0s1
bool list padded = 0s0001 + 0s1
bool list conjunction = 0s1110 && 0s11
bool list disjunction = 0s1000 || 0s11
