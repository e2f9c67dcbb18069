type t = nat
type t = int
