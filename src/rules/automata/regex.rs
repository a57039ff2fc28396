//! Regular expressions over predicates, and their derivatives. A derivative is a partition of the
//! points by guards, so only the combinations of letters that an expression tells apart, and that can
//! occur, are ever built.

use super::guards::Splitter;
use crate::budget::Reason;
use crate::scoped::{Table, scoped};
use crate::term::{Map, Op, OrderedMap, SortId, TermId, Terms, deep};

/// Guards that exclude each other and cover all points, each with what remains to be matched.
pub type Derivative = Vec<(TermId, TermId)>;

fn constant(t: &mut Terms, op: Op) -> TermId {
    t.make(op, &[], SortId::REG_LAN)
}

/// Builds an expression in the normal form that keeps the number of derivatives finite.
fn build(t: &mut Terms, op: Op, args: &[TermId]) -> TermId {
    let [none, all, eps] = [Op::ReNone, Op::ReAll, Op::ReEps].map(|op| constant(t, op));
    match (op, args) {
        (Op::ReUnion | Op::ReInter, _) => {
            let (neutral, absorbing) = if op == Op::ReUnion { (none, all) } else { (all, none) };
            let flat = args.iter().flat_map(|arg| {
                if t.op(*arg) == op { t.args(*arg) } else { std::slice::from_ref(arg) }
            });
            let mut parts: Vec<TermId> = flat.copied().filter(|&part| part != neutral).collect();
            parts.sort_unstable();
            parts.dedup();
            match parts[..] {
                _ if parts.contains(&absorbing) => absorbing,
                [] => neutral,
                [only] => only,
                _ => t.make(op, &parts, SortId::REG_LAN),
            }
        }
        (Op::ReConcat, _) => {
            args.iter().rev().fold(eps, |tail, &head| match (t.op(head), t.args(head)) {
                _ if head == none || tail == none => none,
                _ if head == eps || head == all && tail == all => tail,
                _ if tail == eps => head,
                (Op::ReConcat, &[first, second]) => deep(|| build(t, op, &[first, second, tail])),
                _ => t.make(op, &[head, tail], SortId::REG_LAN),
            })
        }
        (Op::ReDiff, &[kept, removed]) => {
            let others = build(t, Op::ReComp, &[removed]);
            build(t, Op::ReInter, &[kept, others])
        }
        (Op::ReComp, &[inner]) if inner == none => all,
        (Op::ReComp, &[inner]) if inner == all => none,
        (Op::ReComp, &[inner]) if t.op(inner) == Op::ReComp => t.args(inner)[0],
        (Op::ReLoop(least, Some(most)), _) if most < least => none,
        (Op::ReLoop(_, Some(0)), _) => eps,
        (Op::ReLoop(0, None), &[inner]) if t.op(inner) == Op::ReAllChar => all,
        _ => t.make(op, args, SortId::REG_LAN),
    }
}

pub fn normalise(t: &mut Terms, regex: TermId) -> TermId {
    let mut normal: Map<TermId, TermId> = Map::default();
    for part in t.post_order(&[regex], |part| t.sort(part) == SortId::REG_LAN) {
        let args: Vec<TermId> =
            t.args(part).iter().map(|arg| *normal.get(arg).unwrap_or(arg)).collect();
        normal.insert(part, build(t, t.op(part), &args));
    }
    normal[&regex]
}

pub fn accepts_empty(t: &Terms, regex: TermId, known: &mut Map<TermId, bool>) -> bool {
    if let Some(&answer) = known.get(&regex) {
        return answer;
    }
    let mut parts = t.args(regex).iter().map(|&part| deep(|| accepts_empty(t, part, known)));
    let answer = match t.op(regex) {
        Op::ReEps | Op::ReAll | Op::ReLoop(0, _) => true,
        Op::ReUnion => parts.any(|accepts| accepts),
        Op::ReConcat | Op::ReInter | Op::ReLoop(..) => parts.all(|accepts| accepts),
        Op::ReComp => !parts.all(|accepts| accepts),
        _ => false,
    };
    known.insert(regex, answer);
    answer
}

/// What is known of guards and expressions so far.
#[derive(Default)]
pub struct Guards {
    pub(super) possible: Table<TermId, bool>,
    pub(super) derivatives: Table<TermId, Derivative>,
}
scoped!(Guards: possible, derivatives);

pub struct Deriver<'a, 'r> {
    pub splitter: Splitter<'a, 'r>,
    pub known: &'a mut Table<TermId, Derivative>,
    pub nullable: Map<TermId, bool>,
}

impl Deriver<'_, '_> {
    pub fn derivative(&mut self, regex: TermId, x: TermId) -> Result<Derivative, Reason> {
        if let Some(known) = self.known.get(&regex) {
            return Ok(known.clone());
        }
        self.splitter.referee.budget.poll()?;
        let derivative = deep(|| self.derivative_level(regex, x))?;
        self.known.insert(regex, derivative.clone());
        Ok(derivative)
    }

    fn derivative_level(&mut self, regex: TermId, x: TermId) -> Result<Derivative, Reason> {
        let [none, eps] = [Op::ReNone, Op::ReEps].map(|op| constant(self.splitter.t, op));
        let always = |rest: TermId| vec![(TermId::TRUE, rest)];
        let (op, args) = (self.splitter.t.op(regex), self.splitter.t.args(regex).to_vec());
        match (op, &args[..]) {
            (Op::ReAt, &[letter]) => {
                let fits = self.splitter.t.beta(letter, &[x]);
                let cases = vec![(fits, eps), (self.splitter.t.not(fits), none)];
                self.combine(cases, &always(eps), Op::ReConcat)
            }
            (Op::ReAllChar, _) => Ok(always(eps)),
            (Op::ReAll, _) => Ok(always(regex)),
            (Op::ReComp, &[inner]) => {
                let cases = self.derivative(inner, x)?;
                Ok(cases
                    .into_iter()
                    .map(|(guard, rest)| (guard, build(self.splitter.t, op, &[rest])))
                    .collect())
            }
            (Op::ReUnion | Op::ReInter, &[first, ref others @ ..]) => {
                let first = self.derivative(first, x)?;
                others.iter().try_fold(first, |all, &other| {
                    let other = self.derivative(other, x)?;
                    self.combine(all, &other, op)
                })
            }
            (Op::ReConcat, &[head, tail]) => {
                let inside = self.derivative(head, x)?;
                let inside = self.combine(inside, &always(tail), op)?;
                if !accepts_empty(self.splitter.t, head, &mut self.nullable) {
                    return Ok(inside);
                }
                let beyond = self.derivative(tail, x)?;
                self.combine(inside, &beyond, Op::ReUnion)
            }
            (Op::ReLoop(least, most), &[inner]) => {
                let fewer = Op::ReLoop(least.saturating_sub(1), most.map(|most| most - 1));
                let (first, others) =
                    (self.derivative(inner, x)?, build(self.splitter.t, fewer, &[inner]));
                self.combine(first, &always(others), Op::ReConcat)
            }
            _ => Ok(always(none)),
        }
    }

    fn combine(&mut self, a: Derivative, b: &Derivative, op: Op) -> Result<Derivative, Reason> {
        let mut guards: OrderedMap<TermId, Vec<TermId>> = OrderedMap::default();
        for (guard, (first, second)) in
            self.splitter.refine(&a, b, |&first, &second| (first, second))?
        {
            guards.entry(build(self.splitter.t, op, &[first, second])).or_default().push(guard);
        }
        let is_total = guards.len() == 1;
        Ok(guards
            .into_iter()
            .map(|(rest, cases)| {
                (if is_total { TermId::TRUE } else { self.splitter.t.or(&cases) }, rest)
            })
            .collect())
    }
}
