string list f = fields space (0n1)
