nat f = { var x :: nat = true; x }
