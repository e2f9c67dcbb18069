nat f = true :: nat
