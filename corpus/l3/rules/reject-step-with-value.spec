nat Next = 1
