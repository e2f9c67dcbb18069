register r :: bits(8) { 0 : a }
r f = r('0')
