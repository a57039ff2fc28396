//! A model in which each declared sort has few elements. A quantifier over one is then a few instances, however
//! it is nested and whatever terms it breeds.

use super::instantiation::has_universal_outside;
use super::side::{Keeps, Side};
use crate::budget::Reason;
use crate::solver::job::{Job, exhausted};
use crate::solver::oracle::judge;
use crate::solver::query::{Outcome, Turn, Workshop};
use crate::solver::worker::{FULL_SHARE, Grant, Offer, Worker};
use crate::term::{Op, OrderedMap, SortId, SortKind, TermId, Terms};
use crate::tuning::{SIDE_EFFORT, SMALL_SORTS};

#[derive(Default)]
struct SmallSorts {
    depth: usize,
    side: Option<Side>,
}

fn is_declared(t: &Terms, variable: TermId) -> bool {
    matches!(t.kind(t.sort(variable)), SortKind::Declared(_))
}

pub fn apply(job: &mut Job, shop: &mut Workshop) -> Option<Offer> {
    let is_wanted = job.query.is_whole && job.patience() == u64::MAX;
    job.main().filter(|search| is_wanted && has_universal_outside(search))?;
    let t = &*shop.t;
    let mut parts = t.post_order(&job.query.all(), |_| true).into_iter();
    parts
        .any(|part| matches!(t.op(part), Op::Var(_)) && is_declared(t, part))
        .then(|| Offer { most: SIDE_EFFORT, ..Offer::new(FULL_SHARE / 2, SmallSorts::default()) })
}

impl Worker for SmallSorts {
    fn resume(&mut self, job: &mut Job, shop: &mut Workshop, grant: Grant) -> Turn {
        let (start, formulas) = (shop.budget.work_done(), job.query.all());
        while shop.budget.work_done() - start < grant.units {
            let size = *SMALL_SORTS.get(self.depth).ok_or_else(exhausted)?;
            let mut side = match self.side.take() {
                Some(side) => side,
                None => Side {
                    assertions: shop
                        .attempt(grant.units, |own| Ok(within(own.t, &formulas, size)))?,
                    tracked: Vec::new(),
                    keeps: Keeps::Models,
                    ..Side::of(job.query)
                },
            };
            match side.resume(job, shop, grant) {
                Ok(Some(Outcome::Sat(model))) if judge(shop, &model, &formulas) == Ok(None) => {
                    return Ok(Some(Outcome::Sat(model)));
                }
                Ok(None) | Err(Reason::Resources) => {
                    self.side = Some(side);
                    break;
                }
                _ => self.depth += 1,
            }
        }
        Ok(None)
    }
}

/// The formulas at so many constants of each declared sort, and that there are no other elements.
fn within(t: &mut Terms, formulas: &[TermId], size: usize) -> Vec<TermId> {
    let mut elements = OrderedMap::<SortId, Vec<TermId>>::default();
    let whole = t.make(Op::And, formulas, SortId::BOOL);
    let mut bounded = vec![t.rewrite(whole, Terms::make, |t, part| {
        let connective = match t.op(part) {
            Op::Forall => Op::And,
            Op::Exists => Op::Or,
            Op::Patterns => return Some(t.args(part)[0]),
            _ => return None,
        };
        let (&body, bound) = t.args(part).split_last()?;
        let (few, mut rest): (Vec<_>, Vec<_>) = bound.iter().partition(|&&x| is_declared(t, x));
        let body = few.into_iter().fold(body, |body, x| {
            let sort = t.sort(x);
            let new = || Vec::from_iter((0..size).map(|_| t.fresh_input("element", sort)));
            let all = elements.entry(sort).or_insert_with(new).iter();
            let instances = Vec::from_iter(all.map(|&own| t.substitute(body, &[(x, own)])));
            t.make(connective, &instances, SortId::BOOL)
        });
        rest.push(body);
        Some(if rest.len() == 1 { body } else { t.make(t.op(part), &rest, SortId::BOOL) })
    })];
    for (sort, all) in elements {
        let x = t.fresh_variable(sort);
        let cases = Vec::from_iter(all.iter().map(|&own| t.make(Op::Eq, &[x, own], SortId::BOOL)));
        let is_one = t.make(Op::Or, &cases, SortId::BOOL);
        bounded.push(t.make(Op::Forall, &[x, is_one], SortId::BOOL));
    }
    bounded
}
