//! Wide words as bounded integers, since an engine stalls on their bits. The choice of widths changes no
//! meaning: an operator that is not known here gets its arguments back as words.

use crate::term::{BvOp, Int, Map, Op, Set, SortId, SortKind, SymbolId, TermId, Terms};

/// An engine copes with the bits of narrower words.
const NARROWEST: u32 = 65;

#[derive(Default)]
pub struct Words {
    /// The sorts that become integers, with their numbers of values.
    sizes: Map<SortId, Int>,
    twins: Map<TermId, TermId>,
    functions: Map<SymbolId, SymbolId>,
}

fn width(t: &Terms, sort: SortId) -> Option<u32> {
    if let SortKind::BitVec(width) = t.kind(sort) { Some(width) } else { None }
}

impl Words {
    /// For the wide words that some formulas only add, subtract and compare.
    pub fn of(t: &Terms, formulas: &[TermId]) -> Words {
        use BvOp::{Add, Sub, ToNat, Ule, Ult};
        let (mut sorts, mut with_bits) = (Set::default(), Set::default());
        for part in t.post_order(formulas, |_| true) {
            sorts.insert(t.sort(part));
            if matches!(t.op(part), Op::Bv(op) if !matches!(op, Add | Sub | Ule | Ult | ToNat)) {
                with_bits.extend(t.args(part).iter().chain([&part]).map(|&own| t.sort(own)));
            }
        }
        let size = |&sort: &SortId| {
            let width = width(t, sort).filter(|&own| own >= NARROWEST)?;
            Some((sort, Int::ONE << width as usize))
        };
        Words { sizes: sorts.difference(&with_bits).filter_map(size).collect(), ..Words::default() }
    }

    /// Ground formulas that have a model if these do.
    pub fn as_numbers(&mut self, t: &mut Terms, formulas: Vec<TermId>) -> Vec<TermId> {
        if self.sizes.is_empty() {
            return formulas;
        }
        let mut bounds = Vec::new();
        for part in t.post_order(&formulas, |_| true) {
            if !self.twins.contains_key(&part) {
                let twin = self.twin(t, part);
                self.twins.insert(part, twin);
            }
            if let (Op::App(_), Some(size)) = (t.op(part), self.sizes.get(&t.sort(part))) {
                let (twin, size) = (self.twins[&part], t.int(size.clone()));
                bounds.push(t.make(Op::Le, &[TermId::ZERO, twin], SortId::BOOL));
                bounds.push(t.make(Op::Lt, &[twin, size], SortId::BOOL));
            }
        }
        formulas.iter().map(|formula| self.twins[formula]).chain(bounds).collect()
    }

    /// The term's value, as a number if its sort has become one.
    fn twin(&mut self, t: &mut Terms, term: TermId) -> TermId {
        let (op, sort, args) = (t.op(term), t.sort(term), t.args(term).to_vec());
        let mut twins = Vec::from_iter(args.iter().map(|arg| self.twins[arg]));
        let own = if self.sizes.contains_key(&sort) { SortId::INT } else { sort };
        let size = args.first().and_then(|&first| self.sizes.get(&t.sort(first)).cloned());
        let size = size.map(|size| t.int(size));
        match (op, &twins[..], size) {
            _ if own == sort && twins == args => term,
            (Op::Numeral(index), ..) => t.int(t.integer_at(index).clone()),
            (Op::Eq | Op::Distinct | Op::Ite, ..) => t.make(op, &twins, own),
            (Op::App(symbol), ..) if own != sort || args.iter().any(|&a| self.is_number(t, a)) => {
                let sorts = Vec::from_iter(twins.iter().map(|&twin| t.sort(twin)));
                let fresh = || t.fresh_function("word", &sorts, own);
                let function = *self.functions.entry(symbol).or_insert_with(fresh);
                t.app(function, &twins)
            }
            (Op::Bv(BvOp::ToNat), &[a], Some(_)) => a,
            (Op::Bv(BvOp::Ule), &[a, b], Some(_)) => t.make(Op::Le, &[a, b], own),
            (Op::Bv(BvOp::Ult), &[a, b], Some(_)) => t.make(Op::Lt, &[a, b], own),
            (Op::Bv(BvOp::Add), &[a, b], Some(size)) => {
                let sum = t.make(Op::Add, &[a, b], own);
                let fits = t.make(Op::Lt, &[sum, size], SortId::BOOL);
                let wrapped = t.make(Op::Sub, &[sum, size], own);
                t.make(Op::Ite, &[fits, sum, wrapped], own)
            }
            (Op::Bv(BvOp::Sub), &[a, b], Some(size)) => {
                let difference = t.make(Op::Sub, &[a, b], own);
                let fits = t.make(Op::Le, &[b, a], SortId::BOOL);
                let wrapped = t.make(Op::Add, &[difference, size], own);
                t.make(Op::Ite, &[fits, difference, wrapped], own)
            }
            _ => {
                for (twin, &arg) in twins.iter_mut().zip(&args) {
                    if let Some(width) = width(t, t.sort(arg)).filter(|_| self.is_number(t, arg)) {
                        *twin = t.make(Op::Bv(BvOp::FromInt(width)), &[*twin], t.sort(arg));
                    }
                }
                let word = t.make(op, &twins, sort);
                if own == sort { word } else { t.make(Op::Bv(BvOp::ToNat), &[word], own) }
            }
        }
    }

    fn is_number(&self, t: &Terms, term: TermId) -> bool {
        self.sizes.contains_key(&t.sort(term))
    }
}

#[cfg(test)]
mod tests;
