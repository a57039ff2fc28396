//! The kinds of formula that reach the engine, for the statistics and for what a candidate needs.

macro_rules! kinds {
    ($($kind:ident $counter:literal),* $(,)?) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Basis {
            $($kind),*
        }

        impl Basis {
            /// Its counter in the statistics.
            pub fn counter(self) -> &'static str {
                match self {
                    $(Basis::$kind => $counter),*
                }
            }
        }
    };
}

kinds! {
    Input "assertions", Preference "preferences",
    Witness "lemmas-witness", Instance "lemmas-instance", Choice "lemmas-choice",
    Natural "lemmas-natural", Range "lemmas-range", Prefix "lemmas-prefix", Reals "lemmas-reals",
    ReadOverWrite "lemmas-read-over-write", Extensionality "lemmas-extensionality",
    Image "lemmas-image", Counted "lemmas-counted", Elements "lemmas-elements",
    Transfer "lemmas-transfer", Slice "lemmas-slice", Shift "lemmas-shift",
    Recurrence "lemmas-recurrence", Unfolding "lemmas-unfolding", Finiteness "lemmas-finiteness",
    Cone "lemmas-cone", Cases "lemmas-cases", Congruence "lemmas-congruence",
    Closure "lemmas-closure", Peel "lemmas-peel", Far "lemmas-far", Star "lemmas-star",
    Step "lemmas-step", Flow "lemmas-flow", Connectivity "lemmas-connectivity", Tree "lemmas-tree",
}
