-- §A.6: a rotation takes any nat. 2^64 is 1 modulo 3. L3 stops with Overflow.
bool list main = 0s011 #>> 0nx10000000000000000
