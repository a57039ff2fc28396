//! Stars, regular relations and trees, as kernel terms. Their predicates become lambdas over scalars.

use super::Lowering;
use super::names::Step;
use crate::term::{Op, SortId, TermId, Terms};

impl Lowering {
    pub(super) fn structure(&mut self, t: &mut Terms, term: TermId) -> TermId {
        let (op, args) = (t.op(term), t.args(term).to_vec());
        match (op, &args[..]) {
            (Op::Star, &[predicate, ref targets @ ..]) => {
                let variables: Vec<TermId> = (0..targets.len() as u32)
                    .map(|n| t.numbered_variable(SortId::INT, n))
                    .collect();
                let path: Vec<Step> = variables.iter().map(|&x| Step::At(x)).collect();
                let body = self.at(t, predicate, &path);
                let mut lowered = vec![t.lambda(&variables, body)];
                lowered.extend(targets.iter().map(|&target| self.at(t, target, &[])));
                t.make(op, &lowered, SortId::BOOL)
            }
            (Op::ReAt, &[predicate]) => {
                let letter = self.predicate(t, predicate);
                t.make(op, &[letter], SortId::REG_LAN)
            }
            (Op::TreeEmpty, _) => t.empty_tree(t.sort(term)),
            (Op::TreeNode, _) => {
                let parts: Vec<TermId> = args.iter().map(|&arg| self.key_of(t, arg)).collect();
                self.node(t, &parts)
            }
            (Op::TreeIn(_), &[tree, ref guards @ ..]) => {
                let mut lowered = vec![self.at(t, tree, &[])];
                lowered.extend(guards.iter().map(|&guard| self.predicate(t, guard)));
                t.make(op, &lowered, SortId::BOOL)
            }
            (_, &[.., tree]) => {
                let tree = self.at(t, tree, &[]);
                let label = t.variable(t.label_sort(tree), &[]);
                let summand = match op {
                    Op::TreeSize => TermId::ONE,
                    Op::TreeSum => label,
                    _ => {
                        let holds = self.at(t, args[0], &[Step::At(label)]);
                        t.indicator(holds)
                    }
                };
                let lambda = t.lambda(&[label], summand);
                t.make(Op::TreeSum, &[tree, lambda], SortId::INT)
            }
            _ => term,
        }
    }

    fn predicate(&mut self, t: &mut Terms, predicate: TermId) -> TermId {
        let x = self.element(t, predicate, &[]);
        let body = self.at(t, predicate, &[Step::At(x)]);
        t.lambda(&[x], body)
    }
}
