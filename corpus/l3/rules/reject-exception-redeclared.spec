exception E
exception E :: nat
