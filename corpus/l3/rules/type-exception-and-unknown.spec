exception Broken :: string
nat main = if true then 3 else if false then UNKNOWN else #Broken "never"
