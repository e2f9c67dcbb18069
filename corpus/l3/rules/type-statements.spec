nat main =
{
  var n = 0;
  for i in 1 .. 3 do n <- n + i;
  foreach k in list { 4, 6 } do n <- n + k;
  when n > 99 do nothing;
  n
}
