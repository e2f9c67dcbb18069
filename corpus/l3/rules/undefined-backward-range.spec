-- A range of a bit-string runs downwards.
bool list f (low::nat) = 0s1010<1:low>
