bool f = true and 0n1
