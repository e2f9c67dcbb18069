-- Subtraction stops at zero, so adding back does not undo it.
nat restored = 3 - 5 + 5
