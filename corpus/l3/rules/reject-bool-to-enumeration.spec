construct e { A, B }
e f = [true]
