declare bank :: bits(2) -> bits(8)
component Reg (n :: bits(2)) :: bits(8)
{
  value = bank(n)
  assign v = when n <> 0 do bank(n) <- v
}
bits(8) * bits(8) main = { bank <- InitMap(0); Reg(0) <- 1; Reg(1)<2:1> <- 3; Reg(0), Reg(1) }
