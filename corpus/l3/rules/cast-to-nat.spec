-- Table 3.
construct colour { Red, Green, Blue }

nat list truths = list {[false], [true]}
nat numeral = ["0042"]
nat same = [0n9]
nat integer = [0i9]
nat bitString = [0s0110]
nat vector = [14`4]
nat constructor = [Blue]
