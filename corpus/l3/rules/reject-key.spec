declare m :: nat -> nat
nat f = m(true)
