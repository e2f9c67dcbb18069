-- Appendix B: either side of @ is a pattern. L3 gives both lists one type of element, and refuses.
bool main = match list { "a" } { case (_ @ _) @ _ => true case _ => false }
