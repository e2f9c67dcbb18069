-- The right operand is evaluated only if the left does not decide.
declare total :: nat

bool add (n::nat) = { total <- total + n; true }

bool list main =
{
  total <- 0;
  a = false and add (1);
  b = true and add (10);
  c = true or add (100);
  d = false or add (1000);
  list {a, b, c, d}
}
