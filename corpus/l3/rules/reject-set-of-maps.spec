type t = (nat -> bool) set
