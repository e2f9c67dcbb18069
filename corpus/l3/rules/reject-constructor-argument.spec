construct t { C :: nat }
t f = C(true)
