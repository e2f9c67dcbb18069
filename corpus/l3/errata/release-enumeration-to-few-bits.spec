-- Table 6 makes this undefined. The release of 2018 truncates.
construct colour { Red, Green, Blue }
bits(1) f (c::colour) = [c]
