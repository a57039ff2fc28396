//! Every kind of formula that reaches the engine. All but `Input` and `Preference` hold in every
//! model, once the symbols that they introduce are given the meaning stated here.
//!
//! `A` is the constant that stands for a universal, `T` the one for a total `Σx. e(x)`, `N` a set of
//! named points, and `u` the totals without the points of `N`.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Basis {
    /// An assertion, lowered.
    Input,
    /// `p → φ` for a new constant `p`, which is assumed only to steer the search toward a model.
    Preference,
    /// `¬A → ¬φ(w)`, where `w` is a counterexample if there is one. It is a least one, so `φ` holds just below it.
    Witness,
    /// `A → φ(t)`.
    Instance,
    /// `φ(w)`, where `w` is a value that satisfies `φ`: a least element, a handle.
    Choice,
    /// `count(t) >= 0`, and `T >= 0` when `e` is never negative.
    Natural,
    /// `hi <= lo → T = 0`, and `T <= hi - lo` when `e` is at most 1.
    Range,
    /// `lo <= hi → T = P(hi) - P(lo)`, where `P` sums `e` up to an index; `P(i + 1) = P(i) + e(i)`.
    Prefix,
    /// `store(a, i, v)[j] = ite(j = i, v, a[j])`.
    ReadOverWrite,
    /// `image(y) = Σx. [key(x) = y] weight(x)`, and `Σy. [φ(y)] image(y) = Σx. [φ(key(x))] weight(x)`.
    Image,
    /// `weight(p) <= image(key(p))`.
    Counted,
    /// `A → ∀y. image(y) > 0 → φ(y)` where `A` is `∀x. φ(key(x))` on the image's range; and
    /// `∀y. image(y) = Q(hi, y) - Q(lo, y)`, where `Q` counts `y` up to an index and so never falls.
    Elements,
    /// `A → Σx. h(x) l(x) = Σx. h(x) r(x)` where `A` is `∀x. l(x) = r(x)`; likewise for `<=` when `h >= 0`.
    Transfer,
    /// `A ∧ lo <= i <= hi → P(i) - P(lo) = Q(i) - Q(lo)`, where `A` is `∀x ∈ lo..hi. a(x) = b(x)` and the
    /// summand of `Q` is that of `P` with `b` for `a`.
    Slice,
    /// `A → B` where `B` is `A` in pieces, each after a change of variable; and `A → Σ f(b[x]) = Σ f(e(x))`
    /// on any range within one where `A` says `b[x] = e(x)`, or `Σ b[x] <= Σ e(x)` where it says `<=`.
    Shift,
    /// `A ∧ i <= j → t[j] - t[i] = Σx ∈ i..j. e(x)`, where `A` says `t[x + 1] = t[x] + e(x)` on that range;
    /// and likewise for a running maximum or minimum.
    Recurrence,
    /// The defining equation of a recursive function at a call, or its proved form over a list's elements.
    Unfolding,
    /// An image counts nothing twice unless two points collide; permutations are equal or have a first
    /// difference; a strict order on a finite set has a least member; a set can have any size.
    Finiteness,
    /// A sum of reals is a difference of prefix sums, and where no summand is negative it bounds each.
    Reals,
    /// `c·u < 0 → c·e(w) < 0`, where `w` is a point outside `N` and the true universals hold at it.
    Cone,
    /// Where some totals exist, so does the number of points that add to them.
    Cases,
    /// `d·u ≢ 0 → d·e(w) ≢ 0 (mod m)`, with `w` as for `Cone`.
    Congruence,
    /// `u` is a natural combination of the vectors `G`, or `e(w)` is neither zero nor in `G`.
    Closure,
    /// `c·u > 0 → c·e(w) > 0`, where `w` is a new named point outside `N`.
    Peel,
    /// A new point lies beyond the named ones, and what has finite support is zero there.
    Far,
    /// `y = 0 ∨ p(y) → star`, and `star → y = Σz ∈ Z. x(z) ∧ ∀z ∈ Z. p(x(z))`.
    Star,
    /// `h = k ∨ content(h) ≠ content(k)`.
    Extensionality,
    /// An automaton starts in its first state, steps at each index, and ends as the atom says.
    Step,
    /// Within a stretch or a tree, each state is left as often as it is entered.
    Flow,
    /// What a run uses, it reaches from where it starts.
    Connectivity,
    /// A tree is empty exactly when its size is 0, nodes are injective, and equal trees measure alike.
    Tree,
}

impl Basis {
    /// Its counter in the statistics.
    pub fn counter(self) -> &'static str {
        match self {
            Basis::Input => "assertions",
            Basis::Preference => "preferences",
            Basis::Witness => "lemmas-witness",
            Basis::Instance => "lemmas-instance",
            Basis::Choice => "lemmas-choice",
            Basis::Natural => "lemmas-natural",
            Basis::Range => "lemmas-range",
            Basis::Prefix => "lemmas-prefix",
            Basis::ReadOverWrite => "lemmas-read-over-write",
            Basis::Image => "lemmas-image",
            Basis::Counted => "lemmas-counted",
            Basis::Elements => "lemmas-elements",
            Basis::Transfer => "lemmas-transfer",
            Basis::Slice => "lemmas-slice",
            Basis::Shift => "lemmas-shift",
            Basis::Recurrence => "lemmas-recurrence",
            Basis::Unfolding => "lemmas-unfolding",
            Basis::Finiteness => "lemmas-finiteness",
            Basis::Reals => "lemmas-reals",
            Basis::Cone => "lemmas-cone",
            Basis::Cases => "lemmas-cases",
            Basis::Congruence => "lemmas-congruence",
            Basis::Closure => "lemmas-closure",
            Basis::Peel => "lemmas-peel",
            Basis::Far => "lemmas-far",
            Basis::Star => "lemmas-star",
            Basis::Extensionality => "lemmas-extensionality",
            Basis::Step => "lemmas-step",
            Basis::Flow => "lemmas-flow",
            Basis::Connectivity => "lemmas-connectivity",
            Basis::Tree => "lemmas-tree",
        }
    }
}
