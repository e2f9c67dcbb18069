-- §A.5: a shift takes any nat. L3 wraps the amount round to a machine word, and gives 255. Other
-- large amounts make it stop with Overflow, or take minutes.
bits(8) main = 0xFF >>+ 0nx10000000000000000
