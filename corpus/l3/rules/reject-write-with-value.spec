component C :: nat { value = 0  assign v = v }
