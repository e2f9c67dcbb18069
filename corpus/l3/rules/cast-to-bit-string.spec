-- Table 5. Only a string or a bit-vector gives leading zeros.
construct colour { Red, Green, Blue }

bool list truth = [false]
bool list numeral = ["0010"]
bool list * bool list naturals = ([0n0], [0n6])
bool list integer = [0i9]
bool list same = [0s001]
bool list vector = [6`5]
bool list constructor = [Blue]
