-- No more can be dropped than there is.
string f (n::nat) = Drop (n, "abc")
