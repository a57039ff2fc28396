//! A written problem as truth values and their weights, which is what clause learning is good at.

use crate::term::{Int, Linear, Map, Op, OrderedMap, SortId, TermId, Terms, deep};
use crate::tuning::MOST_PAIRS_OF_CASES;

/// Formulas that say what some others do, under some `axioms`, with some `constants` replaced by terms.
pub struct Encoding {
    pub formulas: Vec<TermId>,
    pub axioms: Vec<TermId>,
    pub constants: Map<TermId, TermId>,
}

/// Each constant with few values becomes a ladder of truth values, the `n`th of which says that it is past its `n`th
/// value. The formulas are ground. `weighs` says whether the engine has `Op::WeighsAtMost`.
pub fn as_bits(
    t: &mut Terms,
    formulas: &[TermId],
    values: &OrderedMap<TermId, Vec<TermId>>,
    weighs: bool,
) -> Encoding {
    let (mut axioms, mut constants) = (Vec::new(), Map::default());
    let mut bits =
        Bits { t, weighs, done: Map::default(), cases: Map::default(), forms: Map::default() };
    for (&constant, values) in values.iter().filter(|own| !own.1.is_empty()) {
        let (t, mut values) = (&mut *bits.t, values.clone());
        values.sort_by_key(|&own| t.as_int(own).cloned());
        let (mut cases, mut past, mut term) = (Cases::default(), TermId::TRUE, values[0]);
        let mut form = t.as_int(term).cloned().map(Linear::of);
        for pair in values.windows(2) {
            let rung = t.fresh_input("rung", SortId::BOOL);
            let stops = [past, t.not(rung)];
            cases.insert(pair[0], t.and(&stops));
            axioms.push(t.implies(rung, past));
            if let (Some(form), Some(from), Some(to)) =
                (&mut form, t.as_int(pair[0]), t.as_int(pair[1]))
            {
                form.monomials.push((rung, to - from));
            }
            (past, term) = (rung, t.ite(rung, pair[1], term));
        }
        cases.insert(values[values.len() - 1], past);
        let term = form.as_ref().map_or(term, |own| sum_of(t, own));
        constants.insert(constant, term);
        bits.done.insert(constant, term);
        bits.cases.insert(constant, Some(cases));
        bits.forms.insert(constant, form);
    }
    let formulas = formulas.iter().map(|&own| bits.term(own)).collect();
    Encoding { formulas, axioms, constants }
}

/// For each value, the condition under which a term has it.
type Cases = OrderedMap<TermId, TermId>;

/// Its unknowns are conditions, which count as 0 or 1.
type Form = Linear;

fn sum_of(t: &mut Terms, form: &Form) -> TermId {
    let mut parts = vec![t.int(form.constant.clone())];
    for (condition, weight) in &form.monomials {
        let weight = t.int(weight.clone());
        parts.push(t.when(*condition, weight));
    }
    t.sum(&parts)
}

struct Bits<'t> {
    t: &'t mut Terms,
    weighs: bool,
    done: Map<TermId, TermId>,
    cases: Map<TermId, Option<Cases>>,
    forms: Map<TermId, Option<Form>>,
}

impl Bits<'_> {
    fn term(&mut self, term: TermId) -> TermId {
        if let Some(&known) = self.done.get(&term) {
            return known;
        }
        let (op, args) = (self.t.op(term), self.t.args(term).to_vec());
        let own = deep(|| {
            self.atom(op, &args).unwrap_or_else(|| {
                let args = Vec::from_iter(args.iter().map(|&arg| self.term(arg)));
                self.t.simplify(op, &args, self.t.sort(term))
            })
        });
        self.done.insert(term, own);
        own
    }

    fn atom(&mut self, op: Op, args: &[TermId]) -> Option<TermId> {
        let sort = Some(self.t.sort(*args.first()?)).filter(|&own| own != SortId::BOOL)?;
        match (op, args) {
            (Op::Distinct, _) => self.all_differ(args),
            (Op::Eq, &[a, b])
                if self.is_short(a)
                    && self.is_short(b)
                    && let Some((a, b)) = self.cases(a).zip(self.cases(b)) =>
            {
                let both = a.iter().filter_map(|(value, &own)| Some([own, *b.get(value)?]));
                let both = Vec::from_iter(both.map(|own| self.t.and(&own)));
                Some(self.t.or(&both))
            }
            (Op::Eq | Op::Le, &[a, b]) if sort == SortId::INT => {
                let (a, b) = (self.form(a)?, self.form(b)?);
                let mut excess = b.times(&Int::NEG_ONE);
                excess.constant += a.constant;
                excess.monomials.extend(a.monomials);
                excess.merge();
                let lack = (op == Op::Eq).then(|| excess.times(&Int::NEG_ONE));
                let sides = Vec::from_iter(
                    lack.into_iter().chain([excess]).map(|own| self.not_positive(own)),
                );
                Some(self.t.and(&sides))
            }
            _ => None,
        }
    }

    /// A long sum is better weighed than taken apart.
    fn is_short(&self, term: TermId) -> bool {
        let unknowns = self.t.args(term).iter().filter(|&&own| self.t.as_int(own).is_none());
        self.t.op(term) != Op::Add || unknowns.count() <= 2
    }

    fn all_differ(&mut self, terms: &[TermId]) -> Option<TermId> {
        let mut takers: OrderedMap<TermId, Vec<TermId>> = OrderedMap::default();
        for &term in terms {
            self.cases(term)?
                .into_iter()
                .for_each(|(value, own)| takers.entry(value).or_default().push(own));
        }
        let mut claims = vec![TermId::of_bool(takers.len() >= terms.len())];
        for conditions in takers.values() {
            let monomials = conditions.iter().map(|&own| (own, Int::ONE)).collect();
            claims.push(self.not_positive(Form { monomials, constant: Int::NEG_ONE }));
            if takers.len() == terms.len() {
                claims.push(self.t.or(conditions));
            }
        }
        Some(self.t.and(&claims))
    }

    fn not_positive(&mut self, form: Form) -> TermId {
        let (t, mut room, mut weights) = (&mut *self.t, -form.constant, Vec::new());
        for (mut condition, mut weight) in form.monomials {
            if weight < Int::ZERO {
                (room, condition, weight) = (room - &weight, t.not(condition), -weight);
            }
            match condition {
                TermId::TRUE => room -= weight,
                TermId::FALSE => {}
                _ => weights.push((condition, weight)),
            }
        }
        let mut form = Form { monomials: weights, constant: Int::ZERO };
        form.merge();
        let all: Int = form.monomials.iter().map(|own| &own.1).sum();
        if room < Int::ZERO || all <= room {
            return TermId::of_bool(room >= Int::ZERO);
        }
        let bound = t.int(room);
        if !self.weighs || i32::try_from(&all).is_err() {
            let total = sum_of(t, &form);
            return t.le(total, bound);
        }
        let mut args = vec![bound];
        form.monomials.into_iter().for_each(|(own, weight)| args.extend([t.int(weight), own]));
        t.make(Op::WeighsAtMost, &args, SortId::BOOL)
    }

    fn form(&mut self, term: TermId) -> Option<Form> {
        if let Some(known) = self.forms.get(&term) {
            return known.clone();
        }
        let form = deep(|| self.form_level(term));
        self.forms.insert(term, form.clone());
        form
    }

    fn form_level(&mut self, term: TermId) -> Option<Form> {
        let (args, mut form) = (self.t.args(term).to_vec(), Form::of(0));
        match (self.t.op(term), &args[..]) {
            _ if let Some(number) = self.t.as_int(term) => form.constant = number.clone(),
            (Op::Mul, &[factor, part]) if let Some(factor) = self.t.as_int(factor).cloned() => {
                form = self.form(part)?.times(&factor)
            }
            (Op::Add, _) => {
                for part in args {
                    let own = self.form(part)?;
                    form.constant += own.constant;
                    form.monomials.extend(own.monomials);
                }
            }
            (Op::Ite, &[condition, yes, no])
                if self.t.op(no) != Op::Ite || self.cases(term).is_none() =>
            {
                let condition = self.term(condition);
                for (guard, branch) in [(condition, yes), (self.t.not(condition), no)] {
                    let own = self.form(branch)?;
                    form.monomials.push((guard, own.constant));
                    let guarded = |(part, weight)| (self.t.and(&[guard, part]), weight);
                    form.monomials.extend(own.monomials.into_iter().map(guarded));
                }
            }
            _ => {
                // A ladder, since weights cannot tell that just one case holds.
                let cases = self.cases(term)?.into_iter();
                let number = |(value, own)| Some((self.t.as_int(value)?.clone(), own));
                let mut cases = Option::<Vec<_>>::from_iter(cases.map(number))?;
                cases.sort();
                let mut past = TermId::FALSE;
                for pair in cases.windows(2).rev() {
                    past = self.t.or(&[past, pair[1].1]);
                    form.monomials.push((past, &pair[1].0 - &pair[0].0));
                }
                form.constant = cases.first()?.0.clone();
            }
        }
        form.merge();
        Some(form)
    }

    fn cases(&mut self, term: TermId) -> Option<Cases> {
        if let Some(known) = self.cases.get(&term) {
            return known.clone();
        }
        let mut all: OrderedMap<TermId, Vec<TermId>> = OrderedMap::default();
        let cases = deep(|| self.ways(term)).map(|ways| {
            ways.into_iter().for_each(|(value, own)| all.entry(value).or_default().push(own));
            all.into_iter().map(|(value, conditions)| (value, self.t.or(&conditions))).collect()
        });
        self.cases.insert(term, cases.clone());
        cases
    }

    /// As `cases`, but a value may come more than once.
    fn ways(&mut self, term: TermId) -> Option<Vec<(TermId, TermId)>> {
        let (op, sort, args) = (self.t.op(term), self.t.sort(term), self.t.args(term).to_vec());
        let is_value = |t: &Terms, own: TermId| {
            t.post_order(&[own], |_| true)
                .iter()
                .all(|&part| t.op(part).is_literal() || matches!(t.op(part), Op::Construct(_)))
        };
        if let (Op::Ite, &[condition, yes, no]) = (op, &args[..]) {
            let (condition, mut ways) = (self.term(condition), Vec::new());
            for (guard, branch) in [(condition, yes), (self.t.not(condition), no)] {
                let cases = self.cases(branch)?.into_iter();
                ways.extend(cases.map(|(value, own)| (value, self.t.and(&[guard, own]))));
            }
            return Some(ways);
        } else if matches!(op, Op::App(_)) || sort == SortId::BOOL {
            return None;
        }
        let mut rows = vec![(Vec::new(), TermId::TRUE)];
        for arg in args {
            let cases =
                self.cases(arg).filter(|own| own.len() * rows.len() <= MOST_PAIRS_OF_CASES)?;
            let pairs = rows.iter().flat_map(|row| cases.iter().map(move |own| (row, own)));
            rows = Vec::from_iter(pairs.map(|((values, before), (&value, &own))| {
                ([&values[..], &[value]].concat(), self.t.and(&[*before, own]))
            }));
        }
        let result = |(values, condition): (Vec<TermId>, TermId)| {
            let value = self.t.simplify(op, &values, sort);
            is_value(self.t, value).then_some((value, condition))
        };
        rows.into_iter().map(result).collect()
    }
}
