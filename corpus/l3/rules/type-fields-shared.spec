record box { tag :: nat }
register word :: bits(8) { 7 : tag  1-0, 2 : low }
nat * bool * bits(3) * bits(8) main =
{
  var b :: box;
  b.tag <- 7;
  w = word(0x81);
  b.tag, w.tag, w.low, &w + 4
}
