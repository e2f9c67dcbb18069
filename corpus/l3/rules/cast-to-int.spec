-- Table 4. Only a bit-vector is read as signed.
construct colour { Red, Green, Blue }

int list truths = list {[false], [true]}
int list numerals = list {["42"], ["-42"], ["~42"]}
int natural = [0n9]
int same = [-0i9]
int bitString = [0s1110]
int vector = [14`4]
int constructor = [Blue]
