pattern m :: nat -> nat
