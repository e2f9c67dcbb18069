-- Table 6. A number that is too wide is truncated.
construct colour { Red, Green, Blue }

bits(4) list truths = list {[false], [true]}
bits(4) list numerals = list {["f"], ["-8"]}
bits(4) natural = [0n21]
bits(4) integer = [-0i19]
bits(4) bitString = [0s110010]
bits(4) list vectors = list {[3`2], [0x9C`8]}
bits(4) constructor = [Blue]
