bool list main = 0s10
