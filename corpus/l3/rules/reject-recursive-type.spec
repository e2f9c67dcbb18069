construct chain { Last, Link :: nat * chain }
