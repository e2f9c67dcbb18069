bool * bool * bool * bits(2) main =
{
  w = '0100';
  n = 0n1;
  return w<n + 1>, w < w + 1, n < 1 or n > 1, w<n + 1:n>
}
