bool f = IsDigit("1")
