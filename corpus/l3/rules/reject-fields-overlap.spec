register r :: bits(8) { 7-4 : high  4-0 : low }
