//! The names of the compiler's passes. Each is a heading in `proofs-notes/l3/optimizations.md`.

macro_rules! passes {
    ($($pass:ident $name:literal)*) => {
        /// An optimization, counted each time that it is applied to a place in the program.
        #[derive(Clone, Copy)]
        pub enum Pass { $($pass),* }

        /// In the order of [`Pass`].
        pub const NAMES: &[&str] = &[$($name),*];
    };
}

passes! {
    Specialise "l3/specialise"
    Flatten "l3/flatten"
    Inline "l3/inline"
    Hot "l3/hot"
    Alias "l3/alias"
    Fold "l3/fold"
    DeadLoad "l3/dead-load"
    Split "l3/split"
    SmallInteger "l3/small-integer"
    NarrowVector "l3/narrow-vector"
    DecisionTree "l3/decision-tree"
    ListSlice "l3/list-slice"
    Format "l3/format"
    Defer "l3/defer"
    Bump "l3/bump"
    LiteralSet "l3/literal-set"
    ArrayMap "l3/array-map"
    PagedMap "l3/paged-map"
    RecentPage "l3/recent-page"
    InPlace "l3/in-place"
    RoundToOdd "l3/round-to-odd"
}
