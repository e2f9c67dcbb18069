unit f = when true do 0n1
