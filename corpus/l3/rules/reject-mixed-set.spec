nat f = Cardinality(set { 0n1, 0i2 })
