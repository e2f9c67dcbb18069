bool option f = { Some true }
