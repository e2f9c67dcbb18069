nat before_two (l::nat list) = match l { case h@2@_ => h case _ => 0 }

nat * bool * bits(4) main = { x = 0n7; w = 0x35`8; before_two (x@2@Nil), w<7:4>==3, w<3:0>+1 }
