-- A set is written out in ascending order.
int set a = set {3, -1, 3}
int set b = 5 insert SetOfList (list {3, 4, 4})
bool list members = list {3 in a, 4 in a, 4 notin a}
int set either = Union (a, b)
int set both = Intersect (a, b)
int set only = Difference (b, a)
bool list subsets = list {IsSubset (both, a), IsSubset (a, both)}
nat count = Cardinality (either)
