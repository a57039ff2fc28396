//! Relations and tables in terms of the other operators. Formulas go in and formulas come out.
//!
//! A collection is a union of *rows*: an element, a guard and a count, over variables that stand for
//! the columns of declared relations. Products, filters and images act on rows, and a question about a
//! collection becomes a quantifier over their variables, with no tuple and no product left in it. Where
//! every row is written out there are no variables, and the formula is ground.

mod balance;
mod closure;
mod quantify;
mod questions;
mod rows;
mod tidy;
mod values;

pub use tidy::{any_value, tuple};

use self::balance::Balances;
use self::rows::Row;
use super::define::{split, within_universes};
use crate::budget::{Budget, Reason};
use crate::laws::{Laws, premises_of};
use crate::term::{Map, Op, OrderedMap, Set, SortId, SortKind, SymbolId, TermId, Terms};

type Rewrite<T = TermId> = Result<T, Reason>;

/// Every model of the input extends to one of this, unless the rewriting had a `Listing`. The converse
/// fails for a transitive closure, which its axioms do not pin down.
pub struct Rewritten {
    pub assertions: Vec<TermId>,
    /// One for each tracked formula.
    pub tracked: Vec<TermId>,
    /// Consequences, for an engine that cannot count.
    pub hints: Vec<TermId>,
    /// Further consequences, by induction along the paths of a transitive closure.
    pub inductions: Vec<TermId>,
    /// The constants that equations define, which no longer occur.
    pub definitions: OrderedMap<SymbolId, TermId>,
    /// The constants and universes that are sets or bags.
    pub collections: Vec<TermId>,
    /// As in the `Listing`, if there was one.
    pub listed: Vec<(TermId, TermId)>,
    /// Whether the size of a collection is asked for that is not written out.
    pub has_totals: bool,
}

impl Rewritten {
    pub fn is_false(&self) -> bool {
        self.assertions.contains(&TermId::FALSE)
    }
}

/// What a search for small models takes for granted. A refutation then shows nothing.
pub struct Listing {
    /// Constants and universes, each with its rows.
    pub listed: Vec<(TermId, TermId)>,
    pub facts: Vec<TermId>,
}

/// What the formulas speak of, for the choice of laws.
#[derive(Default)]
pub struct Findings {
    pub collections: Vec<TermId>,
    /// Each transitive closure that has a name, with the relation that it closes.
    pub closures: Vec<(TermId, TermId)>,
    /// A whole and a part.
    pub inclusions: Vec<(TermId, TermId)>,
    /// By the term for a closed total: its function, if it is no size, and its collection.
    pub totals: OrderedMap<TermId, (Option<TermId>, TermId)>,
}

/// A law and its arguments.
pub type Instance = (&'static str, Vec<TermId>);

/// Gives the laws for `Rewritten::hints`, and those for its `inductions`.
type Chooser = fn(&mut Terms, &Findings) -> [Vec<Instance>; 2];

struct Rewriter<'a> {
    t: &'a mut Terms,
    budget: &'a Budget,
    /// Constants and universes, with what stands for them.
    replaced: Map<TermId, TermId>,
    is_bounded: bool,
    values: Map<TermId, TermId>,
    plain: Map<TermId, TermId>,
    rows: Map<TermId, Vec<Row>>,
    /// By operator and operands.
    answers: Map<(Op, TermId, TermId), TermId>,
    /// What the new symbols mean, and what a bound takes for granted.
    facts: Vec<TermId>,
    asserted: Set<TermId>,
    laws: Laws,
    findings: Findings,
    balances: Balances,
}

pub fn element_of(t: &Terms, collection: TermId) -> Option<SortId> {
    match t.kind(t.sort(collection)) {
        SortKind::Set(element) | SortKind::Bag(element) => Some(element),
        _ => None,
    }
}

pub fn rewrite(
    t: &mut Terms,
    (assertions, tracked): (&[TermId], &[TermId]),
    listing: Option<Listing>,
    choose: Chooser,
    budget: &Budget,
) -> Rewrite<Rewritten> {
    let is_structure = |symbol: SymbolId| {
        let sort = t.symbol(symbol).result;
        let is_collection =
            matches!(t.kind(sort), SortKind::Set(_) | SortKind::Bag(_) | SortKind::Array(..));
        t.definition(symbol).is_none() && (is_collection || t.columns(sort).is_some())
    };
    let parts = split(t, assertions, is_structure);
    let defined = parts.terms.iter().map(|(&symbol, &term)| (t.app(symbol, &[]), term));
    let is_bounded = listing.is_some();
    let (listed, facts) = listing.map(|own| (own.listed, own.facts)).unwrap_or_default();
    let replaced = defined.chain(listed.iter().copied()).collect();
    let mut collections = t.post_order(&[assertions, tracked].concat(), |_| true);
    collections.retain(|&term| {
        matches!((t.op(term), t.args(term)), (Op::App(_) | Op::Universe, []))
            && element_of(t, term).is_some()
    });
    let inclusions = within_universes(t, &collections);
    let mut rewriter = Rewriter {
        t,
        budget,
        replaced,
        is_bounded,
        values: Map::default(),
        plain: Map::default(),
        rows: Map::default(),
        answers: Map::default(),
        facts,
        asserted: Set::default(),
        laws: Laws::default(),
        findings: Findings { collections, ..Findings::default() },
        balances: Balances::default(),
    };
    let mut assertions = Vec::new();
    for (formula, holds) in
        parts.constraints.into_iter().chain(inclusions.into_iter().map(|own| (own, true)))
    {
        let formula = rewriter.value(formula)?;
        assertions.push(if holds { formula } else { rewriter.t.not(formula) });
    }
    let tracked = tracked.iter().map(|&formula| rewriter.value(formula)).collect::<Rewrite<_>>()?;
    let (mut hints, mut inductions) = (Vec::new(), Vec::new());
    if !is_bounded && !assertions.contains(&TermId::FALSE) {
        rewriter.asserted.extend(&assertions);
        let balances = rewriter.hints()?;
        let [first, second] = choose(rewriter.t, &rewriter.findings);
        let first = [rewriter.stated(first)?, balances].concat();
        let second = rewriter.stated(second)?;
        [hints, inductions] = [first, second].map(|rules| rewriter.implications(rules));
    }
    assertions.append(&mut rewriter.facts);
    let Findings { collections, totals, .. } = rewriter.findings;
    Ok(Rewritten {
        assertions,
        tracked,
        hints,
        inductions,
        definitions: parts.terms,
        collections,
        listed,
        has_totals: !totals.is_empty(),
    })
}

impl Rewriter<'_> {
    /// The premise and the conclusion of each law, unless that is asserted.
    fn stated(&mut self, laws: Vec<Instance>) -> Rewrite<Vec<(TermId, TermId)>> {
        let mut rules = Vec::new();
        for (name, arguments) in laws {
            let law = self.laws.fact(self.t, name, &arguments).filter(|&own| self.t.is_closed(own));
            let (premises, conclusion) = premises_of(self.t, law.unwrap_or(TermId::TRUE));
            let conclusion = self.value(conclusion)?;
            if !self.asserted.contains(&conclusion) {
                let premises = premises.into_iter().map(|premise| self.value(premise));
                let premises = premises.collect::<Rewrite<Vec<_>>>()?;
                rules.push((self.t.and(&premises), conclusion));
            }
        }
        Ok(rules)
    }

    /// A conclusion that is denied is left out.
    fn implications(&mut self, rules: Vec<(TermId, TermId)>) -> Vec<TermId> {
        let implication = |(premise, conclusion)| {
            let is_denied = self.asserted.contains(&self.t.not(conclusion));
            self.t.implies(premise, if is_denied { TermId::FALSE } else { conclusion })
        };
        rules.into_iter().map(implication).collect()
    }

    /// Asserts a formula for all values of its free variables.
    fn add_fact(&mut self, formula: TermId) -> Rewrite<()> {
        let fact = self.forall(self.t.free(formula).to_vec(), formula)?;
        self.facts.push(fact);
        Ok(())
    }

    /// A new collection, as a function of the variables that `like` depends on.
    fn new_collection(&mut self, name: &str, like: TermId) -> TermId {
        let args = self.t.free(like).to_vec();
        let parameters: Vec<SortId> = args.iter().map(|&arg| self.t.sort(arg)).collect();
        let symbol = self.t.input_function(name, &parameters, self.t.sort(like));
        self.t.app(symbol, &args)
    }
}
