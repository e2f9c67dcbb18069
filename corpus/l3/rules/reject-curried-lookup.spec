declare m :: bool -> (nat -> nat)
nat f = m(true)(2)
