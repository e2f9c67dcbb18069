-- Only the two names can be cast.
bool f (s::string) = [s]
