-- Assigning to a whole component does not read it. Assigning to a part reads it once.
declare { cell :: bool -> bits(8), reads :: nat }

component Inverted (k::bool) :: bits(8)
{
  value = { reads <- reads + 1; ~cell(k) }
  assign v = cell(k) <- ~v
}

unit main = { cell <- InitMap (0); reads <- 0; Inverted(true) <- 0x0F; Inverted(true)<7> <- true }
