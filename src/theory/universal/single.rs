//! Universals over one variable, at one named point. Cells that no read names are first filled in from
//! the true universals, so that a chain of equalities is followed in one round, and a clash brings the
//! whole chain as lemmas.

use crate::lower::Role;
use crate::term::{Int, Op, OrderedSet, TermId, deep};
use crate::theory::candidate::{Key, Origin, Point};
use crate::theory::domain::Form;
use crate::theory::round::Round;
use crate::theory::sample::{Sample, number};
use crate::tuning::SMALL_CLASS;

/// A universal, and the points to instantiate it at.
pub type Instance = (usize, Vec<TermId>);

/// Whether a universal's body holds under the bindings, and did so without reading, at a computed
/// index, a cell that some form constrains.
pub fn surely_holds(round: &mut Round, universal: usize) -> bool {
    round.candidate.missed = None;
    let holds = round.holds(round.facts.kernel.universals[universal].body);
    holds
        && round.candidate.missed.is_none_or(|symbol| {
            let (owner, shape) =
                (round.facts.names.owner(symbol), round.domains.shape(Form::Universal(universal)));
            !shape.nested.iter().any(|&slot| slot.0 == owner && round.domains.constrains(slot))
        })
}

/// The instances that the points of `class`, which have this value, need. The reads of chains of
/// writes that a violation rests on go into `chain_reads`.
pub fn violations(
    round: &mut Round,
    value: &Sample,
    class: &[TermId],
    universals: &[usize],
    chain_reads: &mut OrderedSet<TermId>,
) -> Vec<Instance> {
    let x = round.facts.kernel.universals[universals[0]].variables[0];
    round.candidate.bind([(x, Point::named(value.clone()))]);
    let (mut open, mut suspects) = (universals.to_vec(), Vec::new());
    loop {
        let mut progress = false;
        open.retain(|&universal| {
            let body = round.facts.kernel.universals[universal].body;
            if round.candidate.known(round.t, body).is_none() {
                progress |= force(round, body, true, universal);
            }
            let truth = round.candidate.known(round.t, body);
            suspects.extend((truth == Some(Sample::Bool(false))).then_some(universal));
            truth.is_none()
        });
        if !progress {
            break;
        }
        open.reverse();
    }
    let mut instances = Vec::new();
    for universal in suspects.into_iter().chain(open) {
        if !surely_holds(round, universal) {
            let (chain, mut points) = reasons(round, universal, x, chain_reads);
            if points.is_empty() || class.len() <= SMALL_CLASS {
                points.extend(class.iter().take(SMALL_CLASS));
            }
            instances.extend(
                chain
                    .into_iter()
                    .flat_map(|step| points.iter().map(move |&point| (step, vec![point]))),
            );
        }
    }
    instances
}

/// The universals whose suggestions `universal` reads at the bound point, itself among them, and the
/// index terms of the reads that they start from.
fn reasons(
    round: &mut Round,
    universal: usize,
    x: TermId,
    chain_reads: &mut OrderedSet<TermId>,
) -> (OrderedSet<usize>, OrderedSet<TermId>) {
    let (mut chain, mut points) = (OrderedSet::from_iter([universal]), OrderedSet::default());
    let mut next = 0;
    while let Some(&step) = chain.get_index(next) {
        next += 1;
        let shape = round.domains.shape(Form::Universal(step));
        let pins = shape.usages.iter().flat_map(|usage| &usage.pins);
        points.extend(pins.filter(|&&pin| round.value(pin) == round.value(x)));
        for &cell in &shape.cells {
            let position = round.t.args(cell).iter().position(|&arg| arg == x);
            match origin(round, cell) {
                Some(Origin::Universal(earlier))
                    if round.facts.kernel.universals[earlier].variables == [x] =>
                {
                    chain.insert(earlier);
                }
                Some(Origin::Read(read)) => {
                    points.extend(position.map(|at| round.t.args(read)[at]))
                }
                Some(Origin::Write(read)) => {
                    points.extend(position.map(|_| round.t.args(read)[0]));
                    chain_reads.insert(read);
                }
                _ => {}
            }
        }
    }
    (chain, points)
}

fn origin(round: &mut Round, cell: TermId) -> Option<Origin> {
    let Round { t, candidate, .. } = round;
    let Op::App(symbol) = t.op(cell) else { return None };
    let key: Key = t.args(cell).iter().map(|&arg| candidate.value(t, arg)).collect();
    candidate.entry(symbol, &key).map(|&(_, origin)| origin)
}

/// Suggests cells that give an undetermined formula the wanted truth value, where there is no choice
/// of which part to satisfy. Returns whether it suggested any.
fn force(round: &mut Round, formula: TermId, wanted: bool, by: usize) -> bool {
    let Round { t, candidate, .. } = round;
    match (t.op(formula), t.args(formula)) {
        (Op::Not, &[inner]) => force(round, inner, !wanted, by),
        (op @ (Op::And | Op::Or), parts) => {
            let open: Vec<TermId> =
                parts.iter().copied().filter(|&part| candidate.known(t, part).is_none()).collect();
            let is_forced = (op == Op::And) == wanted || open.len() == 1;
            let mut progress = false;
            for part in open.into_iter().filter(|_| is_forced) {
                progress |= round.candidate.known(round.t, part).is_none()
                    && deep(|| force(round, part, wanted, by));
            }
            progress
        }
        (op @ (Op::Eq | Op::Le), &[a, b]) if wanted => {
            match (candidate.known(t, a), candidate.known(t, b)) {
                (Some(value), None) => assign(round, b, value, by),
                (None, Some(value)) if op == Op::Eq => assign(round, a, value, by),
                _ => false,
            }
        }
        _ => assign(round, formula, Sample::Bool(wanted), by),
    }
}

fn assign(round: &mut Round, mut term: TermId, value: Sample, by: usize) -> bool {
    let Round { t, facts, candidate, .. } = round;
    while let (Op::Ite, &[condition, yes, no]) = (t.op(term), t.args(term)) {
        let Some(truth) = candidate.known(t, condition) else { return false };
        term = if truth == Sample::Bool(true) { yes } else { no };
    }
    let Op::App(symbol) = t.op(term) else { return false };
    let role = facts.names.role(symbol);
    let is_direct =
        t.args(term).iter().all(|&arg| t.is_closed(arg) || matches!(t.op(arg), Op::Var(_)));
    let is_legal = !(role.is_natural() && *number(&value) < Int::ZERO);
    let key: Option<Key> = t.args(term).iter().map(|&arg| candidate.known(t, arg)).collect();
    let Some(key) = key.filter(|_| is_direct && is_legal && role != Role::Image) else {
        return false;
    };
    candidate.suggest(symbol, key, value, Origin::Universal(by));
    true
}
