-- The manual makes this an exclusive or. The release of 2018 gives the negation.
bool list difference = 0s1100 ?? 0s110
