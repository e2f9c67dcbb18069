-- No more can be taken than there is.
string f (n::nat) = Take (n, "abc")
