//! The laws about one image, at its keys and its points.

use super::Facts;
use crate::lower::{Image, Role, confined};
use crate::rewrite::Input;
use crate::rules::{self, Basis, Lemma};
use crate::simplify::Guard;
use crate::term::{Op, SymbolId, TermId, Terms};

impl Facts {
    /// A law whose first parameters are the keys and the points of each image.
    pub fn image_law(
        &mut self,
        t: &mut Terms,
        law: (Basis, &str),
        images: &[SymbolId],
        others: &[TermId],
    ) -> Option<Lemma> {
        let mut arguments = Vec::new();
        for &image in images {
            arguments.extend(self.arguments_of(t, image)?);
        }
        arguments.extend(others.iter().map(|&term| Input::of_kernel(t, term)));
        rules::law(t, self, law, &arguments, Role::Plain).map(|(lemma, _)| lemma)
    }

    /// The size of an image; or, if the total at a position counts the elements that pass a test, that.
    pub fn pull_back(
        &mut self,
        t: &mut Terms,
        symbol: SymbolId,
        total: Option<usize>,
    ) -> Option<Lemma> {
        let y = t.variable(t.sort(self.images.get(&symbol)?.y), &[]);
        let mut passes = TermId::TRUE;
        if let Some(total) = total {
            let (test, count) = t.as_guarded(self.kernel.totals.get(total)?.summand)?;
            let parts = t.post_order(&[test], |part| !t.is_closed(part));
            let is_plain = parts.iter().all(|&part| self.names.role_of(t, part) != Role::Image);
            passes = (is_plain && t.op(count) == Op::App(symbol) && t.args(count) == [y])
                .then_some(test)?;
        }
        let test = t.lambda(&[y], passes);
        self.image_law(t, (Basis::Image, "pull-back"), &[symbol], &[test])
    }

    /// What a universal says of every key in a range holds of every element of the image.
    pub fn bound_elements(
        &mut self,
        t: &mut Terms,
        symbol: SymbolId,
        universal: usize,
    ) -> Option<Lemma> {
        let Image { x, key, weight, .. } = *self.images.get(&symbol)?;
        let ((lo, hi), _) = confined(t, x, weight).filter(|&(_, inner)| inner == TermId::ONE)?;
        let own = self.kernel.universals.get(universal).filter(|own| own.variables == [x])?.clone();
        let marker = t.fresh_variable(t.sort(key));
        let (mut conditions, mut clause) = (vec![own.atom], Vec::new());
        for part in t.disjuncts(own.body) {
            match t.guard_on(x, part) {
                Some(Guard::Below(cut)) => conditions.push(t.le(cut, lo)),
                Some(Guard::AtLeast(cut)) => conditions.push(t.le(hi, cut)),
                _ => clause.push(t.rewrite_open(part, |_, term| (term == key).then_some(marker))),
            }
        }
        let property = Some(t.or(&clause)).filter(|&property| t.free(property) == [marker])?;
        let terms = [t.lambda(&[x], key), lo, hi, t.lambda(&[marker], property)];
        let lemma = self.law(t, (Basis::Elements, "elements"), &terms)?;
        self.discharge(t, &lemma, own.atom, |t, index| own.unmoved(t, &[index]));
        let condition = t.and(&conditions);
        Some(lemma.given(t, condition))
    }
}
