pattern low :: bits(2)
nat hinted = match '1011' { case '_ low' => Size(low) }
clear pattern low
nat * nat main = hinted, match '1011' { case '1 low' => Size(low) }
