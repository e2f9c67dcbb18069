-- §A.6 sets no bound on the count. L3 refuses a constant 0, as §A.5 has it do for a bit-vector.
bool list main = 0s01 ^ 0
