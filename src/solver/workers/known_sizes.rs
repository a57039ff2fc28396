//! Writes out what ranges over few values. If that leaves a ground problem, engines take turns on three encodings
//! of it. If it leaves a huge collection too, the other workers get that.

use super::handing::switched;
use crate::budget::Reason;
use crate::construct::meanings;
use crate::engine::{Engine, Mode, Verdict, is_plain_sort};
use crate::model::{Meaning, Model};
use crate::sizes::{Cells, Encoding, as_bits, as_numbers, written_out};
use crate::solver::job::{Job, exhausted};
use crate::solver::oracle::{judge, with_evaluator};
use crate::solver::query::{Outcome, Query, Turn, Workshop, positions};
use crate::solver::worker::{FULL_SHARE, Grant, Offer, Worker};
use crate::term::{Int, Map, Op, Set, Size, SortId, TermId, Terms, conjuncts};
use crate::tuning::{
    EAGERNESS, FEWEST_INSTANCES, FIRST_SLICE, FIRST_TURN, FOR_A_NODE, GLANCE, MOST_FOR_WRITING,
    PUZZLE_SIZE, SMALL_PUZZLE_SIZE,
};

#[derive(Default)]
struct KnownSizes {
    cells: Option<Cells>,
    /// The allowance that writing last ran out of.
    too_little: u64,
    is_ground: bool,
    ways: [Option<Way>; FORMS.len()],
    turns: u32,
    slices: usize,
}

#[derive(Clone, Copy, PartialEq)]
enum Form {
    Bits,
    Numbers,
    Plain,
}

const FORMS: [Form; 3] = [Form::Bits, Form::Numbers, Form::Plain];

struct Way {
    engine: Box<dyn Engine>,
    /// One for each tracked formula, if there are several.
    switches: Vec<TermId>,
    constants: Map<TermId, TermId>,
}

/// Whether the assertions say that something has at most this size, in one of the usual ways.
fn looks_small(t: &Terms, formulas: &[TermId], parts: &[TermId], size: u32) -> bool {
    let is_number = |own: TermId| t.as_int(own).is_some_and(|own| *own <= Int::from(size));
    let mut small = Set::default();
    for (formula, _) in conjuncts(t, formulas).into_iter().filter(|own| own.1) {
        if let (Op::Eq, &[a, b]) = (t.op(formula), t.args(formula))
            && (is_number(a) || is_number(b))
        {
            small.extend([a, b]);
        }
    }
    for &part in parts {
        let is_arithmetic = matches!(t.op(part), Op::Add | Op::Sub | Op::Mul);
        if is_number(part) || is_arithmetic && t.args(part).iter().all(|own| small.contains(own)) {
            small.insert(part);
        }
    }
    let is_few = |sort| matches!(t.size(sort), Size::Finite(own) if own <= size.into());
    let is_bound = |own: TermId| small.contains(&own) && own != TermId::ZERO && own != TermId::ONE;
    parts.iter().any(|&part| match (t.op(part), t.args(part)) {
        (Op::Range | Op::ArraySum | Op::ArrayCount | Op::ArrayBagOf, &[.., hi])
        | (Op::InRe, &[_, hi, _]) => is_bound(hi),
        (Op::Le | Op::Lt, &[x, hi]) => matches!(t.op(x), Op::Var(_)) && is_bound(hi),
        (Op::Subset, &[_, whole]) => {
            let is_single = |&own: &TermId| matches!(t.op(own), Op::Singleton | Op::Copies);
            t.args(whole).iter().filter(|own| is_single(own)).count() > 2
        }
        (Op::VecLen, _) => small.contains(&part),
        (Op::Card | Op::Sum, &[.., whole]) => is_few(t.signature_of(whole).0),
        (Op::Var(_), _) => is_few(t.sort(part)),
        _ => false,
    })
}

pub fn apply(job: &mut Job, shop: &mut Workshop) -> Option<Offer> {
    if !job.query.is_whole || job.patience() < u64::MAX {
        return None;
    }
    let offer =
        |share, waits| Offer { waits, divides: true, ..Offer::new(share, KnownSizes::default()) };
    if job.improves_a_puzzle {
        return Some(offer(EAGERNESS * FULL_SHARE, 0));
    } else if job.is_layered {
        // A check that the standing search answers at once must not cost a look at the whole context.
        return Some(offer(4 * EAGERNESS * FULL_SHARE, 1));
    }
    let formulas = job.query.all();
    let parts = shop.t.post_order(&formulas, |_| true);
    let has_size = |size| looks_small(shop.t, &formulas, &parts, size);
    if !has_size(PUZZLE_SIZE) {
        return Some(offer(EAGERNESS * FULL_SHARE / 2, 1));
    }
    let defers = (!has_size(SMALL_PUZZLE_SIZE)).then_some(GLANCE);
    Some(Offer { defers, ..offer(EAGERNESS * FULL_SHARE, 0) })
}

/// Whether there is anything to write out, or to encode.
fn has_work(t: &Terms, formulas: &[TermId]) -> bool {
    let is_choice =
        |part: &&TermId| t.op(**part) == Op::Ite && t.as_int(t.args(**part)[1]).is_some();
    t.post_order(formulas, |_| true).into_iter().any(|own| match t.op(own) {
        Op::Add => t.args(own).iter().filter(is_choice).count() > 2,
        Op::Distinct => t.args(own).len() > 2,
        op => op.binds() || op > Op::ConstArray,
    })
}

fn is_ground(t: &Terms, formulas: &[TermId]) -> bool {
    let parts = t.post_order(formulas, |_| true);
    let sorts = Set::<SortId>::from_iter(parts.iter().map(|&own| t.sort(own)));
    let is_scalar = |&own: &TermId| match t.op(own) {
        Op::App(symbol) => t.args(own).is_empty() && t.definition(symbol).is_none(),
        op => op < Op::Select && op != Op::Nth && !op.binds(),
    };
    parts.iter().all(is_scalar)
        && sorts.into_iter().all(|own| is_plain_sort(t, own) && t.index_and_cell(own).is_none())
}

/// Whether some formulas are soon written out in full.
pub fn is_puzzle(shop: &mut Workshop, formulas: &[TermId]) -> bool {
    let written = |shop: &mut Workshop| {
        let cells = Cells::of(written_out(shop.t, formulas));
        Ok(is_ground(shop.t, &[cells.formulas, cells.facts].concat()))
    };
    looks_small(shop.t, formulas, &shop.t.post_order(formulas, |_| true), PUZZLE_SIZE)
        && shop.attempt(FIRST_TURN, written) == Ok(true)
}

impl Worker for KnownSizes {
    fn resume(&mut self, job: &mut Job, shop: &mut Workshop, grant: Grant) -> Turn {
        let start = shop.budget.work_done();
        // Its large share is for a ground problem that counting has not settled in a round.
        self.turns += 1;
        let units = match (self.turns, self.is_ground) {
            (1, _) => grant.units.min(FIRST_TURN + FOR_A_NODE * job.size as u64),
            (_, true) => grant.units,
            _ => grant.units / EAGERNESS,
        };
        let Some(cells) = self.cells.take() else {
            if self.too_little >= MOST_FOR_WRITING || !has_work(shop.t, &job.query.all()) {
                return Err(exhausted());
            }
            self.too_little = units.min(MOST_FOR_WRITING);
            let cells = shop.attempt(self.too_little, |shop| {
                Ok(Cells::of(written_out(shop.t, &job.query.all())))
            })?;
            self.is_ground = is_ground(shop.t, &[&cells.formulas[..], &cells.facts].concat());
            if !self.is_ground && cells.instances < FEWEST_INSTANCES {
                return Err(exhausted());
            }
            self.cells = Some(cells);
            // Beside a huge collection, the main search has the first turn.
            return if self.is_ground {
                self.resume(job, shop, Grant { units, ..grant })
            } else {
                Ok(None)
            };
        };
        let mut turn = Ok(None);
        if !self.is_ground {
            turn = shop.attempt(units, |shop| beside_the_rest(shop, job.query, &cells));
            if units > MOST_FOR_WRITING && matches!(turn, Err(Reason::Resources)) {
                turn = Err(exhausted());
            }
        }
        while self.is_ground && matches!(turn, Ok(None)) && shop.budget.work_done() - start < units
        {
            turn = self.slice(shop, job, &cells);
        }
        self.cells = Some(cells);
        turn
    }
}

impl KnownSizes {
    /// The next way has its turn. Turns double.
    fn slice(&mut self, shop: &mut Workshop, job: &Job, cells: &Cells) -> Turn {
        let (at, round) = (self.slices % FORMS.len(), self.slices / FORMS.len());
        let effort = FIRST_SLICE << round.min(14);
        self.slices += 1;
        let query = job.query;
        let Way { engine, switches, constants } = match &mut self.ways[at] {
            _ if !job.lane.has(at, FORMS.len()) => return Ok(None),
            Some(way) => way,
            unopened => {
                let open = |shop: &mut Workshop| Way::open(shop, query, cells, FORMS[at]);
                unopened.insert(shop.attempt(MOST_FOR_WRITING, open).or(Err(exhausted()))?)
            }
        };
        let start = shop.budget.work_done();
        match engine.check(shop.t, switches, Some(effort), shop.budget)? {
            Verdict::Unsat if switches.is_empty() => {
                Ok(Some(Outcome::Unsat((0..query.tracked.len()).collect())))
            }
            Verdict::Unsat => {
                Ok(Some(refuted(query, cells, positions(switches, &engine.core(shop.t)?))))
            }
            Verdict::Sat => {
                let parts =
                    shop.t.post_order(&[&cells.formulas[..], &cells.facts].concat(), |_| true);
                let symbol = |own| {
                    if let Op::App(symbol) = shop.t.op(own) { Some((symbol, own)) } else { None }
                };
                let (symbols, terms): (Vec<_>, Vec<_>) =
                    parts.into_iter().filter_map(symbol).unzip();
                let terms =
                    Vec::from_iter(terms.iter().map(|own| *constants.get(own).unwrap_or(own)));
                let values = engine.values(shop.t, &terms)?.into_iter().map(Meaning::Value);
                let symbols = symbols.into_iter().zip(values).collect();
                restored(shop, query, cells, &Model { symbols, ..Model::default() })
            }
            // It has given up by itself.
            Verdict::Unknown(_)
                if FORMS[at] == Form::Plain
                    && shop.budget.work_done() - start < u64::from(effort / 2) =>
            {
                Err(exhausted())
            }
            Verdict::Unknown(_) => Ok(None),
        }
    }
}

impl Way {
    fn open(shop: &mut Workshop, query: &Query, cells: &Cells, form: Form) -> Result<Way, Reason> {
        let (t, mut formulas) = (&mut *shop.t, [&cells.formulas[..], &cells.facts].concat());
        let mut switches = Vec::new();
        if query.tracked.len() > 1 {
            let (tracked, guarded);
            tracked = &mut formulas[query.assertions.len()..][..query.tracked.len()];
            (switches, guarded) = switched(t, tracked);
            tracked.copy_from_slice(&guarded);
        }
        let encoding = match form {
            Form::Bits => as_bits(t, &formulas, &cells.values, shop.engines.command.is_none()),
            Form::Numbers => as_numbers(t, &formulas, &cells.values),
            Form::Plain => Encoding { formulas, axioms: Vec::new(), constants: Map::default() },
        };
        let mut engine = shop.engines.open(Mode::Ground)?;
        encoding
            .axioms
            .iter()
            .chain(&encoding.formulas)
            .try_for_each(|&own| engine.assert(t, own))?;
        Ok(Way { engine, switches, constants: encoding.constants })
    }
}

fn beside_the_rest(shop: &mut Workshop, query: &Query, cells: &Cells) -> Turn {
    let encoding = as_numbers(shop.t, &[&cells.formulas[..], &cells.facts].concat(), &cells.values);
    let (mut assertions, first) =
        ([encoding.formulas, encoding.axioms].concat(), query.assertions.len());
    let tracked = Vec::from_iter(assertions.drain(first..first + query.tracked.len()));
    match (shop.decide)(shop, &Query { tracked: &tracked, ..Query::of(&assertions) }) {
        Outcome::Sat(model) => restored(shop, query, cells, &model),
        Outcome::Unsat(used) => Ok(Some(refuted(query, cells, used))),
        Outcome::Unknown(reason) => Err(reason),
    }
}

/// Whatever gave a fact has been used too.
fn refuted(query: &Query, cells: &Cells, used: Vec<usize>) -> Outcome {
    let is_used =
        |at: &usize| used.contains(at) || cells.sources.contains(&(query.assertions.len() + at));
    Outcome::Unsat((0..query.tracked.len()).filter(is_used).collect())
}

/// A model of the query, from one of its cells.
fn restored(shop: &mut Workshop, query: &Query, cells: &Cells, found: &Model) -> Turn {
    let (mut model, meanings) = (found.clone(), meanings(shop.t, cells));
    let values = with_evaluator(shop, found, |evaluator| {
        meanings.iter().map(|own| evaluator.value(own.2)).collect::<Result<Vec<_>, _>>()
    })?;
    for (&(op, sort, _), value) in meanings.iter().zip(values) {
        match op {
            Op::App(symbol) => _ = model.symbols.insert(symbol, Meaning::Value(value)),
            _ => _ = model.unspecified.insert((op, sort), value),
        }
    }
    for (&constant, &term) in &cells.definitions {
        if let Op::App(symbol) = shop.t.op(constant) {
            model.symbols.insert(symbol, Meaning::Term(term));
        }
    }
    let formulas = query.all();
    let own = shop.t.subterms_through_definitions(&formulas).into_iter().map(|own| shop.t.op(own));
    let own = Set::from_iter(own);
    let is_term = |meaning: &Meaning| matches!(meaning, Meaning::Term(_));
    // The last model is kept only if it speaks of nothing but the assertions.
    if !found.symbols.values().any(is_term) {
        model.symbols.retain(|&symbol, _| own.contains(&Op::App(symbol)));
    }
    match judge(shop, &model, &formulas)? {
        None => Ok(Some(Outcome::Sat(model.into()))),
        Some(_) => Err(exhausted()),
    }
}
