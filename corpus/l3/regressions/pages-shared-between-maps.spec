-- A lookup sees the latest update of its own map, also when it has just read that entry through a copy,
-- and when keys that differ only in high bits are read in turn.

declare { m :: bits(32) -> nat, copy :: bits(32) -> nat }

nat list main =
{
   m <- InitMap (9);
   m(0x100) <- 1;
   unwritten = m(0);
   m(0) <- 2;
   copy <- m;
   before = copy(0) + m(0);
   m(0) <- 3;
   copy(0x100) <- 4;
   var sum :: nat = 0;
   for i in 1 .. 1000 do { m([i + 1] << 8) <- i; sum <- sum + m(0) + copy(0) + m(0x100) };
   list { unwritten, before, m(0), copy(0), m(0x100), copy(0x100), m(0x200), copy(0x200), sum }
}
