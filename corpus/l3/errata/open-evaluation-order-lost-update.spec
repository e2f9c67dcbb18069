-- The record is read before the right side is evaluated, so what that does to it is lost.
record pair { a :: nat, b :: nat }
declare p :: pair

nat meddle () = { p.b <- 7; 1 }

unit main = { p.a <- 0; p.b <- 0; p.a <- meddle () }
