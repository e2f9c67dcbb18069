-- What the benchmark asks of a model, for l3riscv. It is read after the model's own files.

unit BenchStart (code :: bits(32) list) =
{
   totalCore <- 1; initMem (0); validMemAddrPred <- InitMap (true); htif_tohost_addr <- 0x100000;
   initIdent (RV64); initMachine (0); initRegs (0);
   var at :: bits(64) = 0;
   foreach w in code do { rawWriteMem (at, ZeroExtend (w), 4); at <- at + 4 }
}

-- The model's log would otherwise grow without end.
unit BenchStep = { clear_logs (); Next }

-- The counters, the registers, the first 4 KiB of memory, and what the last step logged.
string BenchState =
{
   var all :: string = [PC] : " " : [c_cycles(procID)] : " " : [MCSR.minstret];
   for i in 0 .. 31 do all <- all : " " : [gpr([i])];
   for i in 0 .. 511 do all <- all : " " : [MEM([i])];
   foreach line in log do all <- all : " " : Snd (line);
   all
}
