-- Assigning to a field leaves the others, at any depth.
record point { x :: nat, y :: nat }
record line { from :: point, to :: point }
declare l :: line

nat main = { l.from.x <- 1; l.from.y <- 2; l.to <- l.from; l.to.y <- 5; l.from.y + l.to.y }
