nat set * nat main = { pair = 0n1, list { 0n4, 2 }; 3 insert set { 2, 1 }, Element(pair) }
