unit f = { nothing; }
