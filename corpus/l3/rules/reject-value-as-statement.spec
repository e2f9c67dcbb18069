unit f = { 0n1; nothing }
