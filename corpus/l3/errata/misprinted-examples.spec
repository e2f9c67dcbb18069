type text :: string
text * text main = splitl not in set { ":", ";" } ("x: y")
