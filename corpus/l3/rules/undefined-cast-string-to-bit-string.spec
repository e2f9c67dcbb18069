-- Only binary digits can be cast.
bool list f (s::string) = [s]
