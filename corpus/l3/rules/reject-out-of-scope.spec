nat f = { when true do { x = 0n1; nothing }; x }
