unit f = for i in 0 .. 0i3 do nothing
