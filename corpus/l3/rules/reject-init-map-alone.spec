declare m :: nat -> nat
unit f = m <- InitMap
