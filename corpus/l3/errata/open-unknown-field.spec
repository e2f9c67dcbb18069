-- The field that is never assigned shows in the final state.
record point { x :: nat, y :: nat }
declare p :: point

unit main = p.x <- 1
