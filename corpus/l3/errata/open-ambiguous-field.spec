record narrow { data :: bits(4) }
record wide { data :: bits(8) }
nat main = { var r; Size(r.data) }
