-- Results just inside and just outside 63 bits, from operands that are not constants.
declare { top :: int, one :: int }

int list main =
{
  top <- 2 ** 62 - 1; one <- 1;
  bottom = -top - one;
  return list { top + one, top + one - one, bottom - one, -bottom, Abs (bottom), bottom div -one,
                bottom * -one, (top + one) * -one, bottom mod (top + one + one), [[bottom]`64] }
}
