-- The cases need not cover every value.
bool small (n::nat) = match n { case 0 => true case 1 => true }
