//! Takes predicates out by resolution. One that does not call itself can be given the least meaning that its
//! clauses allow; those clauses then hold, and each other clause holds if its resolvents do.

use super::{Atom, Clause, System, rebuild, tidy};
use crate::term::{Op, SortId, TermId, Terms};
use crate::tuning::{LARGEST_RESOLVENT, MOST_RESOLVENTS};

pub struct Resolved {
    /// A predicate that none of these mentions, and that has not been taken out, may hold everywhere.
    pub system: System,
    /// In the order in which they went, with the clauses that derived them then.
    taken_out: Vec<(usize, Vec<Clause>)>,
}

/// Takes out what it can cheaply, except the predicates that are `kept`.
pub fn resolve(t: &mut Terms, system: &System, kept: &[bool]) -> Resolved {
    let mut own = Resolved { system: system.clone(), taken_out: Vec::new() };
    own.drop_needless();
    own.tidy_all(t, |t, all| t.rewrite(all, rebuild, |_, _| None), false);
    // From the facts onward, since that meets constraints that cannot hold early.
    let mut is_settled = kept.to_vec();
    for is_orderly in [true, false] {
        loop {
            let before = own.taken_out.len() + is_settled.iter().filter(|&&is| is).count();
            for predicate in (0..kept.len()).filter(|&at| !kept[at]) {
                let clauses = own.system.clauses.iter().filter(|own| own.derives(predicate));
                let mut needed = clauses.flat_map(|clause| &clause.body);
                if !is_orderly
                    || !is_settled[predicate] && needed.all(|atom| is_settled[atom.predicate])
                {
                    own.take_out(t, predicate);
                    is_settled[predicate] = true;
                }
            }
            if before == own.taken_out.len() + is_settled.iter().filter(|&&is| is).count() {
                break;
            }
        }
    }
    own.drop_needless();
    own.tidy_all(t, |_, all| all, true);
    own
}

/// The clause with the body of `with` in the place of one atom.
fn resolvent(t: &mut Terms, clause: &Clause, at: usize, with: &Clause) -> Option<Clause> {
    let ((with, _), mut clause) = (with.renamed(t, Terms::fresh_variable), clause.clone());
    let gap = (0..clause.origin.len()).filter(|&place| clause.origin[place].is_none()).nth(at)?;
    for (&a, &b) in clause.body[at].arguments.iter().zip(&with.head?.arguments) {
        clause.constraints.push(rebuild(t, Op::Eq, &[a, b], SortId::BOOL));
    }
    clause.constraints.extend(with.constraints);
    clause.body.splice(at..=at, with.body);
    clause.origin.splice(gap..=gap, with.origin);
    Some(tidy(t, clause, false)?.0)
}

impl Resolved {
    fn tidy_all(&mut self, t: &mut Terms, change: fn(&mut Terms, TermId) -> TermId, splits: bool) {
        for clause in std::mem::take(&mut self.system.clauses) {
            let clause = clause.changed(t, change);
            self.system.clauses.extend(tidy(t, clause, splits).map(|(tidied, _)| tidied));
        }
    }

    /// Drops the clauses of the predicates on which no goal depends.
    fn drop_needless(&mut self) {
        let mut deriving = vec![Vec::new(); self.system.predicates.len()];
        let (mut is_needed, mut stack) = (vec![false; deriving.len()], Vec::new());
        for clause in &self.system.clauses {
            clause
                .head
                .as_ref()
                .map_or(&mut stack, |head| &mut deriving[head.predicate])
                .push(clause);
        }
        while let Some(clause) = stack.pop() {
            for atom in &clause.body {
                is_needed[atom.predicate] = true;
                stack.append(&mut deriving[atom.predicate]);
            }
        }
        let clauses = &mut self.system.clauses;
        clauses.retain(|clause| clause.head.as_ref().is_none_or(|head| is_needed[head.predicate]));
    }

    fn take_out(&mut self, t: &mut Terms, predicate: usize) {
        let clauses = &mut self.system.clauses;
        let deriving = Vec::from_iter(clauses.iter().filter(|own| own.derives(predicate)));
        let size = |clause: &Clause| clause.constraints.len() + clause.origin.len();
        let largest = deriving.iter().map(|clause| size(clause)).max().unwrap_or(0);
        let (mut users, mut resolvents) = (0, 0_usize);
        for clause in clauses.iter().filter(|clause| clause.uses(predicate)) {
            let times = clause.body.iter().filter(|atom| atom.predicate == predicate).count();
            if clause.derives(predicate) || size(clause) + times * largest > LARGEST_RESOLVENT {
                return;
            }
            users += 1;
            resolvents = resolvents.saturating_add(deriving.len().saturating_pow(times as u32));
        }
        if users == 0 || resolvents > MOST_RESOLVENTS.max(users + deriving.len()) {
            return;
        }
        let deriving = Vec::from_iter(clauses.extract_if(.., |own| own.derives(predicate)));
        let mut waiting = std::mem::take(clauses);
        waiting.reverse();
        while let Some(clause) = waiting.pop() {
            match clause.body.iter().position(|atom| atom.predicate == predicate) {
                Some(at) => waiting.extend(
                    deriving.iter().rev().filter_map(|with| resolvent(t, &clause, at, with)),
                ),
                None => clauses.push(clause),
            }
        }
        self.taken_out.push((predicate, deriving));
    }

    /// The meanings of the predicates that were taken out. Each calls only those that stay, and earlier ones.
    pub fn definitions(&self, t: &mut Terms) -> Vec<(usize, TermId)> {
        let define = |(predicate, clauses): &(usize, Vec<Clause>)| {
            let cases = Vec::from_iter(clauses.iter().map(|clause| self.image(t, clause)));
            (*predicate, t.or(&cases))
        };
        self.taken_out.iter().rev().map(define).collect()
    }

    /// What a clause derives, as a formula over the parameters of its head.
    fn image(&self, t: &mut Terms, clause: &Clause) -> TermId {
        let Some(head) = &clause.head else { return TermId::FALSE };
        let predicates = &self.system.predicates;
        let parameters = &predicates[head.predicate].parameters;
        let call =
            |t: &mut Terms, atom: &Atom| t.app(predicates[atom.predicate].symbol, &atom.arguments);
        let mut parts = Vec::from_iter(clause.body.iter().map(|atom| call(t, atom)));
        parts.extend(&clause.constraints);
        let mut pairs: Vec<(TermId, TermId)> = Vec::new();
        for (&parameter, &argument) in parameters.iter().zip(&head.arguments) {
            if matches!(t.op(argument), Op::Var(_)) && pairs.iter().all(|pair| pair.0 != argument) {
                pairs.push((argument, parameter));
            } else {
                parts.push(t.eq(parameter, argument));
            }
        }
        let all = t.and(&parts);
        let all = t.substitute(all, &pairs);
        let mut locals = t.free(all).to_vec();
        locals.retain(|x| !parameters.contains(x));
        if locals.is_empty() {
            all
        } else {
            t.make(Op::Exists, &[locals, vec![all]].concat(), SortId::BOOL)
        }
    }
}
