-- Table 1, but for enumerations, on which the release differs.
bool same = [false]
bool list named = list {["false"], ["true"]}
bool list naturals = list {[0n0], [0n2]}
bool list integers = list {[0i0], [-0i2]}
bool list bitStrings = list {[0s000], [0s100]}
bool list vectors = list {[0`5], [16`5]}
