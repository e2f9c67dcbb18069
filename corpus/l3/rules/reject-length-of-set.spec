nat f = Length(set { true })
