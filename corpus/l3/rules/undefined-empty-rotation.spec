-- An amount cannot be taken modulo a length of zero.
bool list f (x::bool list) = x #>> 1
