-- The value of the bit-string selects the constructor.
construct colour { Red, Green, Blue }

colour selected = [0s10]
