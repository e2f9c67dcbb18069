unit f (w :: bits(3)) = match w { case '111 x' => nothing }
