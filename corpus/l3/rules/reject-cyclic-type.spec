unit f = { var x; x <- Some(x) }
