//! Relations and tables in terms of the other operators. Formulas go in and formulas come out.
//!
//! A collection is a union of *rows*: an element, a guard and a count, over variables that stand for
//! the columns of declared relations. Products, filters and images act on rows, and a question about a
//! collection becomes a quantifier over their variables, with no tuple and no product left in it. Where
//! every row is written out there are no variables, and the formula is ground. `small` makes use of
//! that to look for models with few rows.

mod balance;
mod closure;
mod quantify;
mod questions;
mod rows;
mod small;
mod tidy;
mod values;

pub use small::Bound;

use self::balance::Balances;
use self::rows::Row;
use super::define::split;
use crate::budget::{Budget, Reason};
use crate::term::{Map, Op, OrderedMap, SortId, SortKind, SymbolId, TermId, Terms};

type Rewrite<T = TermId> = Result<T, Reason>;

/// Every model of the input extends to one of this, unless the rewriting had a `Bound`. The converse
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
    /// Under a `Bound`, the constants and universes that were written out, each with its rows.
    pub listed: Vec<(TermId, TermId)>,
    /// Whether the size of a collection is asked for that is not written out.
    pub has_totals: bool,
}

impl Rewritten {
    pub fn is_false(&self) -> bool {
        self.assertions.contains(&TermId::FALSE)
    }
}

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
    /// Each transitive closure that has a name, with the relation that it closes.
    closures: Vec<(TermId, TermId)>,
    balances: Balances,
}

fn element_of(t: &Terms, collection: TermId) -> Option<SortId> {
    match t.kind(t.sort(collection)) {
        SortKind::Set(element) | SortKind::Bag(element) => Some(element),
        _ => None,
    }
}

/// Whether the formulas take tuples apart and put them together inside collections.
pub fn is_relational(t: &Terms, formulas: &[TermId]) -> bool {
    let has_rows = |collection| element_of(t, collection).and_then(|row| t.columns(row)).is_some();
    t.post_order(formulas, |_| true).into_iter().any(|term| match (t.op(term), t.args(term)) {
        (Op::Product | Op::TransitiveClosure, _) => true,
        (Op::Image, &[_, source]) => has_rows(term) || has_rows(source),
        (Op::All | Op::Some | Op::Filter, &[_, source]) => has_rows(source) && !t.is_closed(term),
        (Op::Member, &[row, _]) => {
            matches!(t.op(row), Op::Construct(_))
                && !t.is_closed(row)
                && t.columns(t.sort(row)).is_some()
        }
        _ => false,
    })
}

/// Whether the formulas ask about the members of one collection for each member of another.
pub fn has_nested_collections(t: &Terms, formulas: &[TermId]) -> bool {
    let is_nested =
        |term| matches!(t.op(term), Op::All | Op::Some | Op::Filter) && !t.is_closed(term);
    t.post_order(formulas, |_| true).into_iter().any(is_nested)
}

/// With a bound, `known` is the rewriting without one.
pub fn rewrite(
    t: &mut Terms,
    (assertions, tracked): (&[TermId], &[TermId]),
    bound: Option<(Bound, &Rewritten)>,
    budget: &Budget,
) -> Rewrite<Rewritten> {
    let is_structure = |symbol: SymbolId| {
        let sort = t.symbol(symbol).result;
        let is_collection =
            matches!(t.kind(sort), SortKind::Set(_) | SortKind::Bag(_) | SortKind::Array(..));
        t.definition(symbol).is_none() && (is_collection || t.columns(sort).is_some())
    };
    let parts = split(t, assertions, is_structure);
    let replaced = parts.terms.iter().map(|(&symbol, &term)| (t.app(symbol, &[]), term)).collect();
    let mut collections = t.post_order(&[assertions, tracked].concat(), |_| true);
    collections.retain(|&term| {
        matches!((t.op(term), t.args(term)), (Op::App(_) | Op::Universe, []))
            && element_of(t, term).is_some()
    });
    let mut rewriter = Rewriter {
        t,
        budget,
        replaced,
        is_bounded: bound.is_some(),
        values: Map::default(),
        plain: Map::default(),
        rows: Map::default(),
        answers: Map::default(),
        facts: Vec::new(),
        closures: Vec::new(),
        balances: Balances::default(),
    };
    let listed =
        bound.map_or(Vec::new(), |(bound, known)| rewriter.write_out(&collections, bound, known));
    let mut assertions = Vec::new();
    for &(formula, holds) in &parts.constraints {
        let formula = rewriter.value(formula)?;
        assertions.push(if holds { formula } else { rewriter.t.not(formula) });
    }
    let tracked = tracked.iter().map(|&formula| rewriter.value(formula)).collect::<Rewrite<_>>()?;
    assertions.extend(rewriter.within_universes(&collections)?);
    let hints = if bound.is_some() { Vec::new() } else { rewriter.hints(&assertions)? };
    let inductions =
        if bound.is_some() { Vec::new() } else { rewriter.inductions(&collections)? };
    assertions.append(&mut rewriter.facts);
    let has_totals = rewriter.balances.has_totals();
    Ok(Rewritten {
        assertions,
        tracked,
        hints,
        inductions,
        definitions: parts.terms,
        listed,
        has_totals,
    })
}

impl Rewriter<'_> {
    fn within_universes(&mut self, collections: &[TermId]) -> Rewrite<Vec<TermId>> {
        let mut inclusions = Vec::new();
        for &set in collections {
            let universe = self.t.find(Op::Universe, &[], self.t.sort(set));
            if let Some(universe) = universe.filter(|universe| collections.contains(universe))
                && matches!(self.t.op(set), Op::App(symbol) if self.t.is_declared_set(symbol))
            {
                let (set, universe) = (self.value(set)?, self.value(universe)?);
                inclusions.push(self.includes(universe, set)?);
            }
        }
        Ok(inclusions)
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
