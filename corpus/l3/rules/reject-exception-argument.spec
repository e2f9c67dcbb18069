exception E :: nat
unit f = #E(true)
