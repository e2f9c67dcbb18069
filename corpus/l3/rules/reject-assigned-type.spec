declare n :: nat
unit f = n <- true
