-- Every field has a value before the record is read, so nothing rests on UNKNOWN.
record point { east :: nat, north :: nat }
record line { from :: point, to :: point }
declare l :: line

nat main =
{
  l.from.east <- 1; l.to.north <- 4; l.from.north <- 2; l.to.east <- 3;
  l.to.north <- l.to.north + 1;
  l.from.north + l.to.north
}
