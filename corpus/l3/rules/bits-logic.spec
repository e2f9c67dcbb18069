-- Operations on each bit.
bits(4) complement = ~'1100'
bits(4) conjunction = '1100' && '1010'
bits(4) disjunction = '1100' || '1010'
bits(4) difference = '1100' ?? '1010'
bits(5) reversed = Reverse ('01101')
