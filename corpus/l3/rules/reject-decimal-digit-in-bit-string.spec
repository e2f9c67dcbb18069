bool list f = 0s20
