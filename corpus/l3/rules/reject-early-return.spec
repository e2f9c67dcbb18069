nat f = { return 1; 2 }
