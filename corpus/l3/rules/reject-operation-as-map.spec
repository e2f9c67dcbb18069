declare m :: nat -> nat
unit f = m <- Log2
