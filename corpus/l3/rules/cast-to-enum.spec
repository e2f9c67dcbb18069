-- Table 7.
construct colour { Red, Green, Blue }
construct compass { North, East, South, West }

colour named = ["Green"]
colour natural = [0n2]
colour integer = [0i0]
colour bitString = [0s010]
colour vector = [2`2]
colour same = [Green]
colour other = [South]
rounding mode = [Green]
