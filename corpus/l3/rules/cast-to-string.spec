-- Table 2.
construct colour { Red, Green, Blue }

string truth = [false]
string same = ["as is"]
string natural = [0nx10]
string integer = [-0i42]
string bitString = [0s0010]
string vector = [0x0AF`12]
string constructor = [Blue]
