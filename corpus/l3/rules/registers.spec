-- A field is its ranges in the order written. Bits that no field names are kept too.
register control :: bits(8) { 1-0, 7-6: Mode, 5: On, 4: RAZ! }
declare { before :: control, after :: control }

bits(4) * bool * bits(8) main =
{
  before <- control (0b0111_0010);
  after <- before;
  after.Mode <- '0111';
  &after<3> <- true;
  (before.Mode, before.On, &after)
}
