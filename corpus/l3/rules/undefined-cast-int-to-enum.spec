-- No constructor has a negative position.
construct colour { Red, Green, Blue }
colour f (i::int) = [i]
