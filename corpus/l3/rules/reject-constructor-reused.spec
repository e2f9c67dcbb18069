construct s { A }
construct t { A }
