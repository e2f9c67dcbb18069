nat f = Length(list { 0n1, true })
