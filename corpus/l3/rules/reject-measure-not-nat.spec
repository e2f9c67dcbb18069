nat f (n :: nat) measure true = n
