-- Integers have no bound.
int least = -0x8000_0000_0000_0000
int magnitude = Abs (least)
int * int extremes = (Min (-3, 2), Max (-3, 2))
bool list orders = list { -0i3 < 2, -0i3 <= -4, -0i3 > -4, -0i3 >= -3}
int sum = least + least
int difference = 4 - 9
int product = least * (-1)
int power = (-2) ** 5
