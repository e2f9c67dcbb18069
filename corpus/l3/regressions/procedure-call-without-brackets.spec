declare { total :: nat, log :: string }
unit add (n::nat) = total <- total * 10 + n
unit say (s::string) = log <- log : s

nat * string main = { total <- 0; log <- ""; add 4; when total > 0 do add [true]; say "done"; total, log }
