//! A proof by plain instances, for known sizes and for relations. A binder whose variable has few values is taken at
//! all of them. Any other is taken at the members that the engine's model has, round by round.

use super::builder::{Builder, Refuter, step};
use super::members::Members;
use super::{Lines, Made};
use crate::budget::Budget;
use crate::check::{Rule, Step};
use crate::engine::Engine;
use crate::lower::Lowering;
use crate::sizes::{Desk, Writer, written_out};
use crate::term::{Op, OrderedMap, OrderedSet, Set, SortId, TermId, Terms, conjuncts};
use crate::tuning::INSTANCE_ROUNDS;

/// A term with whether it is to be true or large, or else false or small.
type Use = (TermId, bool);

struct Instances<'a, 'r> {
    builder: Builder<'a, 'r>,
    /// It knows the sizes.
    desk: Desk,
    waiting: Vec<Use>,
    seen: Set<Use>,
    /// The reads of sets, bags and predicates so far.
    reads: OrderedSet<TermId>,
    /// Binders whose points are not known beforehand, each with the witnesses or the last points that it has had.
    open: OrderedMap<Use, Option<Vec<TermId>>>,
    /// Universals that confine some symbols, each with the number of reads that it has been shown.
    confining: Vec<(TermId, Vec<Op>, usize)>,
    /// Binders, and terms with a law of their own, that have their witnesses.
    settled: Set<TermId>,
}

/// `None` if instances do not refute the assertions.
pub fn from_instances(
    t: &mut Terms,
    assertions: &[TermId],
    mut engine: Box<dyn Engine>,
    refuter: &mut Refuter,
    budget: &Budget,
) -> Made<Option<Lines>> {
    let desk = written_out(t, assertions).writer.desk;
    let mut definitions = Vec::new();
    for (equation, holds) in conjuncts(t, assertions) {
        if let (Op::Eq, true, &[a, b]) = (t.op(equation), holds, t.args(equation))
            && t.index_and_cell(t.sort(a)).is_some()
        {
            let is_constant =
                |own: TermId| matches!(t.op(own), Op::App(_)) && t.args(own).is_empty();
            definitions.push(if is_constant(a) { (a, b) } else { (b, a) });
        }
    }
    let mut builder = Builder::new(t, assertions, Lowering::default(), &definitions, refuter);
    builder.give(|_, _| true)?;
    let mut waiting = Vec::from_iter(builder.context.given.iter().map(|&own| (own, true)));
    let parts = builder.t.post_order(assertions, |_| true);
    for &set in &parts {
        let t = &*builder.t;
        let universe = t.find(Op::Universe, &[], t.sort(set)).filter(|own| parts.contains(own));
        if universe.is_some() && matches!(t.op(set), Op::App(own) if t.is_declared_set(own)) {
            waiting.push((builder.add(step(Rule::Universe, set))?, true));
        }
    }
    let (seen, reads, open, confining, settled) = Default::default();
    let mut all = Instances { builder, desk, waiting, seen, reads, open, confining, settled };
    let mut switches = Vec::new();
    all.close()?;
    for _ in 0..INSTANCE_ROUNDS {
        if let Some(lines) = all.builder.attempt(&mut *engine, &mut switches, budget)? {
            return Ok(Some(lines));
        }
        all.follow(&mut *engine)?;
        if all.builder.lines.len() == switches.len() {
            break;
        }
    }
    Ok(None)
}

impl Instances<'_, '_> {
    fn both_ways(&mut self, terms: impl IntoIterator<Item = TermId>) {
        self.waiting.extend(terms.into_iter().flat_map(|own| [(own, true), (own, false)]));
    }

    /// Takes all the steps that need no model.
    fn close(&mut self) -> Made<()> {
        while !self.waiting.is_empty() {
            while let Some(own) = self.waiting.pop() {
                if self.seen.insert(own) {
                    self.visit(own)?;
                }
            }
            for at in 0..self.confining.len() {
                let (universal, ref symbols, start) = self.confining[at];
                let t = &*self.builder.t;
                let is_its = |&(whole, _): &(TermId, TermId)| {
                    t.post_order(&[whole], |_| true).iter().any(|&own| symbols.contains(&t.op(own)))
                };
                let reads = self.reads.iter().skip(start).map(|&own| super::members::parts(t, own));
                let keys = Vec::from_iter(reads.filter(is_its).map(|own| own.1));
                self.confining[at].2 = self.reads.len();
                let top = self.top(universal);
                for key in keys {
                    if self.builder.t.sort(key) == self.builder.t.sort(self.builder.t.args(top)[0])
                    {
                        self.instance(universal, vec![key])?;
                    }
                }
            }
        }
        Ok(())
    }

    fn top(&mut self, term: TermId) -> TermId {
        self.builder.context.unfolder.top(self.builder.t, term)
    }

    fn visit(&mut self, (term, rises): Use) -> Made<()> {
        let top = self.top(term);
        let t = &*self.builder.t;
        for own in [term, top] {
            let is_test = t.op(own) == Op::Select && t.sort(own) == SortId::BOOL && own == top;
            self.reads
                .extend((is_test || matches!(t.op(own), Op::Member | Op::Count)).then_some(own));
        }
        let args = t.args(top).to_vec();
        match (t.op(top), &args[..]) {
            (Op::Forall | Op::Total, _) => self.binder((term, rises), top)?,
            (Op::Not, &[inner]) => self.waiting.push((inner, !rises)),
            (Op::Implies | Op::Le | Op::Lt, &[a, b]) => {
                self.waiting.extend([(a, !rises), (b, rises)])
            }
            (Op::And | Op::Or | Op::Add, _) => {
                self.waiting.extend(args.iter().map(|&own| (own, rises)))
            }
            (Op::Ite, &[test, TermId::ONE, TermId::ZERO]) => self.waiting.push((test, rises)),
            (Op::Ite, &[test, yes, no]) => {
                self.waiting.extend([(yes, rises), (no, rises)]);
                self.both_ways([test]);
            }
            (Op::InRe | Op::Min | Op::Max | Op::ArrayMin | Op::ArrayMax, _)
                if !self.settled.contains(&top) =>
            {
                let name = match t.op(top) {
                    Op::Min => "least-member",
                    Op::Max => "greatest-member",
                    Op::ArrayMin => "least-cell",
                    _ => "greatest-cell",
                };
                let shown = match t.op(top) {
                    Op::InRe => self.builder.run(top)?.1,
                    _ => self.builder.law(name, args, &[SortId::INT])?.0,
                };
                self.settled.insert(top);
                self.waiting.push((shown, true));
            }
            (op, _) if op.binds() || t.sort(top) == SortId::REG_LAN => {}
            (Op::VecGet, _) => {
                let facts = self.builder.context.unfolder.parts_of(self.builder.t, top);
                self.both_ways(facts);
            }
            (Op::App(_) | Op::Select, _) => self.both_ways(args),
            _ if t.index_and_cell(t.sort(top)).is_some() => {}
            _ => self.both_ways(args),
        }
        Ok(())
    }

    fn binder(&mut self, (term, rises): Use, top: TermId) -> Made<()> {
        let meant = self.builder.expanded(top);
        let mut writer = Writer { t: self.builder.t, desk: std::mem::take(&mut self.desk) };
        let is_universal = writer.t.op(top) == Op::Forall;
        let rows = writer.rows_of(meant);
        let symbols =
            if is_universal && rises { writer.symbols_confined_by(meant) } else { Vec::new() };
        self.desk = writer.desk;
        if !symbols.is_empty() {
            self.confining.push((term, symbols, 0));
        }
        let Some(rows) = rows else {
            self.open.insert((term, rises), None);
            return Ok(());
        };
        if is_universal && rises {
            return rows.into_iter().try_for_each(|row| self.instance(term, row));
        }
        let points = Vec::from_iter(rows.iter().map(|row| row[0]));
        if self.settled.insert(top) {
            let witnesses = match is_universal {
                true => self.witness(term)?,
                false => vec![self.weigh(Rule::Balance, term, points.clone())?],
            };
            let mut writer = Writer { t: self.builder.t, desk: std::mem::take(&mut self.desk) };
            for (column, &witness) in witnesses.iter().enumerate() {
                writer
                    .confine_witness(witness, &Vec::from_iter(rows.iter().map(|row| row[column])));
            }
            self.desk = writer.desk;
            if !is_universal {
                let summand = self.summand(top, witnesses[0]);
                self.both_ways([summand]);
            }
            // Collections are the same point only if their cells agree.
            let t = &mut *self.builder.t;
            for (column, &witness) in witnesses.iter().enumerate() {
                let all =
                    OrderedSet::from_iter(rows.iter().map(|row| row[column]).chain([witness]));
                for at in (0..all.len())
                    .filter(|_| t.index_and_cell(t.sort(witness)).is_some())
                    .collect::<Vec<_>>()
                {
                    let same =
                        (0..at).map(|other| t.make(Op::Eq, &[all[at], all[other]], SortId::BOOL));
                    self.waiting.extend(same.flat_map(|own| [(own, true), (own, false)]));
                }
            }
        }
        for point in points.into_iter().filter(|_| !is_universal) {
            let summand = self.summand(top, point);
            self.waiting.push((summand, rises));
            self.both_ways([point]);
        }
        Ok(())
    }

    fn summand(&mut self, total: TermId, point: TermId) -> TermId {
        let (x, body) = (self.builder.t.args(total)[0], self.builder.t.args(total)[1]);
        self.builder.t.substitute(body, &[(x, point)])
    }

    fn instance(&mut self, universal: TermId, at: Vec<TermId>) -> Made<()> {
        let shown = self.builder.instance(universal, at)?;
        self.waiting.push((self.builder.t.args(shown)[1], true));
        Ok(())
    }

    fn witness(&mut self, universal: TermId) -> Made<Vec<TermId>> {
        let (top, t) = (self.top(universal), &mut *self.builder.t);
        let variables = t.args(top).split_last().map_or(Vec::new(), |own| own.1.to_vec());
        let witnesses =
            Vec::from_iter(variables.iter().map(|&x| t.fresh_input("witness", t.sort(x))));
        let own = Step { witnesses: witnesses.clone(), ..step(Rule::Witness, universal) };
        let shown = self.builder.add(own)?;
        self.waiting.push((self.builder.t.args(shown)[1], true));
        Ok(witnesses)
    }

    /// A step about a total, or its opposite, apart from some points. Gives its witness.
    fn weigh(&mut self, rule: Rule, subject: TermId, at: Vec<TermId>) -> Made {
        let t = &*self.builder.t;
        let top = self.top(if t.op(subject) == Op::Neg { t.args(subject)[0] } else { subject });
        let t = &mut *self.builder.t;
        let witness = t.fresh_input("witness", t.sort(t.args(top)[0]));
        self.builder.add(Step { at, witnesses: vec![witness], ..step(rule, subject) })?;
        Ok(witness)
    }

    /// Takes the steps that the engine's model asks for.
    fn follow(&mut self, engine: &mut dyn Engine) -> Made<()> {
        let mut members = Members::new(&mut self.builder, engine, &self.reads)?;
        let facts = members.closures(&mut self.builder)?;
        self.waiting.extend(facts.into_iter().map(|own| (own, true)));
        let mut next = 0;
        while self.close().map(|()| next < self.open.len())? {
            let Some((&(term, rises), before)) = self.open.get_index(next) else { break };
            let (before, top) = (before.clone(), self.top(term));
            next += 1;
            if self.builder.t.op(top) == Op::Forall {
                match (rises, members.holds(&mut self.builder, term)?, before) {
                    (true, true, _) => {
                        for row in members.rows(&mut self.builder, top)? {
                            self.instance(term, row)?;
                        }
                    }
                    (false, false, None) => self.open[next - 1] = Some(self.witness(term)?),
                    _ => {}
                }
                continue;
            }
            let points =
                Vec::from_iter(members.rows(&mut self.builder, top)?.into_iter().map(|row| row[0]));
            let mut summands = Vec::from_iter(points.iter().map(|&own| self.summand(top, own)));
            let t = &mut *self.builder.t;
            let parts = [&[t.zero_of(t.sort(top))], &summands[..]].concat();
            let sides = [t.make(Op::Add, &parts, t.sort(top)), term];
            let is_more = t.make(Op::Lt, &sides, SortId::BOOL);
            if rises && members.holds(&mut self.builder, is_more)? {
                let opposite = self.builder.t.make(Op::Neg, &[term], self.builder.t.sort(term));
                let witness = self.weigh(Rule::Bound, opposite, points)?;
                summands.push(self.summand(top, witness));
            } else if !rises && !points.is_empty() && before.as_ref() != Some(&points) {
                self.weigh(Rule::Bound, term, points.clone())?;
                self.open[next - 1] = Some(points);
            } else {
                continue;
            }
            self.waiting.extend(summands.into_iter().map(|own| (own, rises)));
        }
        Ok(())
    }
}
