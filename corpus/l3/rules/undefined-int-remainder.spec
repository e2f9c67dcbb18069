-- A remainder by zero is undefined.
int f (i::int) = 1 rem i
