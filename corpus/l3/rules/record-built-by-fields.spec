-- Every field has a value before the record is read, so nothing rests on UNKNOWN.
record point { x :: nat, y :: nat }
record line { from :: point, to :: point }
declare l :: line

nat main = { l.from.x <- 1; l.to.y <- 4; l.from.y <- 2; l.to.x <- 3; l.to.y <- l.to.y + 1; l.from.y + l.to.y }
