bool f = 0n1 in list { 1 }
