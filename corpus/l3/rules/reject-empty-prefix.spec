bool f (s::string) = match s { case "" : rest => true }
