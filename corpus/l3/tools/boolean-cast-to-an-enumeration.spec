-- Table 7 makes this a type error. L3 accepts.
construct e { A }
e f = [false]
