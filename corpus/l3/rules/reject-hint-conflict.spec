pattern x :: nat
unit f = match '01' { case '0 x' => nothing }
