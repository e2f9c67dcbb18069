-- A string is the same value however it was made, wherever it is kept, and whenever it is read.

declare { n :: nat, empty :: string, last :: string, lines :: string list, seen :: string -> nat }

unit setup =
{
   n <- 42;
   line = "n=" : [n];
   lines <- line @ ("<" : line : ">") @ Nil;
   seen(line) <- 7;
   for i in 1 .. 20000 do last <- "turn " : [i];
   n <- 6
}

bool list comparisons = list
{
   lines == list { "n=42", "<n=42>" },
   (n, "n=" : [7 * n]) == (6, "n=42"),
   "<n=42>" in SetOfList (lines),
   (n, empty : empty) == (6, ""),
   match lines { case list { "n=42", #"<" @ _ } => true case _ => false }
}

bool list * nat list * string list main =
{
   var long = "";
   for i in 0 .. 299 do long <- [i mod 10] : long : [i mod 2];
   ( comparisons,
     list { seen("n=42"), Length (last), Length (long) },
     list { Concat (lines), PadLeft (#".", n, Head (lines)), Take (6, Drop (297, long)), last } )
}
