-- A bit past the width reads as false, and cannot be set.
bool * bits(4) probe (i::nat) = { var w = 15`4; w<i> <- true; (w<i>, w) }

bool * bits(4) outside = probe (4)
