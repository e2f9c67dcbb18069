unit f = foreach b in set { true } do nothing
