-- What the benchmark asks of a model, for MIPS. It is read after the model's own files.

unit BenchStart (code :: bits(32) list) =
{
   CP0.Config.BE <- true;
   var at :: bits(64) = 0;
   foreach w in code do for i in 3 .. 0 do { MEM(at) <- [w >>+ (8 * i)]; at <- at + 1 }
}

unit BenchStep = Next

-- The counters, the registers and the first 4 KiB of memory.
string BenchState =
{
   var all :: string = [PC] : " " : [CP0.Count];
   for i in 0 .. 31 do all <- all : " " : [GPR([i])];
   for i in 0 .. 511 do all <- all : " " : [ReadData ([8 * i])];
   all
}
