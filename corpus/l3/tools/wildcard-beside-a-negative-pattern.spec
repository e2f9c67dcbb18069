-- §1.11.7: _ matches any value. In an operation of (), L3 takes it for that parameter, and refuses.
bool f () = match (true, -0i1) { case (_, -1) => true case _ => false }

bool main = f ()
