-- Bits and ranges of a bit-vector, inside a map.
declare m :: bool -> bits(8)

unit main = { m <- InitMap (0xF0); m(true)<5:2> <- '0110'; m(true)<0> <- true }
