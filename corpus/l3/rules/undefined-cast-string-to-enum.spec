-- The string must name a constructor.
construct colour { Red, Green, Blue }
colour f (s::string) = [s]
