-- §1.3: 0b01 may be a bit-string. L3 refuses it as the tail of a pattern.
bool main = match 0s101 { case Cons (head, 0b01) => head case _ => false }
