//! Ground kernel formulas as plain linear arithmetic. Opaque values become integers, divisions become
//! quotients with bounds, and without functions each read is a constant (Ackermann's reduction).

use dashu_int::ops::Abs;

use crate::solver::reduce::Logic;
use crate::term::{Map, Op, OrderedMap, SortId, SymbolId, TermId, Terms};

#[derive(Default)]
struct Translation {
    done: Map<TermId, TermId>,
    symbols: Map<SymbolId, SymbolId>,
    /// For each function, its arguments and the constant for its value there.
    reads: OrderedMap<SymbolId, Vec<(Vec<TermId>, TermId)>>,
    definitions: Vec<TermId>,
}

fn plain(sort: SortId) -> SortId {
    if sort == SortId::BOOL { sort } else { SortId::INT }
}

/// `None` when a formula is not linear.
pub fn translate(t: &mut Terms, formulas: &[TermId], logic: Logic) -> Option<Vec<TermId>> {
    let mut this = Translation::default();
    for term in t.post_order(formulas, |_| true) {
        let translated = this.term(t, term, logic)?;
        this.done.insert(term, translated);
    }
    let mut congruences: OrderedMap<(&[TermId], &[TermId]), Vec<TermId>> = OrderedMap::default();
    for reads in this.reads.values() {
        for (position, (args, value)) in reads.iter().enumerate() {
            for (others, theirs) in &reads[..position] {
                congruences
                    .entry((args.min(others), args.max(others)))
                    .or_default()
                    .push(t.eq(*value, *theirs));
            }
        }
    }
    let mut all: Vec<TermId> =
        formulas.iter().map(|formula| this.done[formula]).chain(this.definitions).collect();
    for ((args, others), alike) in congruences {
        let mut clause: Vec<TermId> =
            args.iter().zip(others).map(|(&a, &b)| t.differ(a, b)).collect();
        clause.push(t.and(&alike));
        all.push(t.or(&clause));
    }
    all.retain(|&formula| formula != TermId::TRUE);
    Some(all)
}

impl Translation {
    fn term(&mut self, t: &mut Terms, term: TermId, logic: Logic) -> Option<TermId> {
        let args: Vec<TermId> = t.args(term).iter().map(|arg| self.done[arg]).collect();
        let sort = plain(t.sort(term));
        Some(match (t.op(term), &args[..]) {
            (Op::Numeral(index), _) => t.int(t.integer_at(index).clone()),
            (Op::Text(index), _) => t.int(index),
            (Op::App(symbol), [_, ..]) if logic == Logic::QfLia => {
                let value = t.fresh_constant(&t.symbol(symbol).name.clone(), sort);
                self.reads.entry(symbol).or_default().push((args, value));
                value
            }
            (Op::App(symbol), _) => {
                let symbol = *self.symbols.entry(symbol).or_insert_with(|| {
                    let old = t.symbol(symbol).clone();
                    let parameters: Vec<SortId> =
                        old.parameters.iter().copied().map(plain).collect();
                    if parameters == old.parameters && sort == old.result {
                        symbol
                    } else {
                        t.fresh_function(&old.name, &parameters, sort)
                    }
                });
                t.app(symbol, &args)
            }
            (Op::Mul, &[factor, _]) if t.as_int(factor).is_none() => return None,
            (Op::Mul, &[factor, other])
                if !matches!(t.op(other), Op::App(_)) || !t.args(other).is_empty() =>
            {
                // The standard logics multiply constants only.
                let name = t.fresh_constant("factor", SortId::INT);
                self.definitions.push(t.eq(name, other));
                t.make(Op::Mul, &[factor, name], sort)
            }
            (op @ (Op::Div | Op::Mod), &[dividend, divisor]) => {
                let divisor = t.as_int(divisor).filter(|divisor| !divisor.is_zero())?.clone();
                let quotient = t.fresh_constant("quotient", SortId::INT);
                let (multiple, limit) = (t.scale(&divisor, quotient), t.int(divisor.abs()));
                let remainder = t.make(Op::Sub, &[dividend, multiple], sort);
                self.definitions.push(t.within(TermId::ZERO, remainder, limit));
                if op == Op::Div { quotient } else { remainder }
            }
            (op, _) => t.make(op, &args, sort),
        })
    }
}
