//! A regular pattern over few indices, as a formula: each part of it on each stretch.

use super::write::Writer;
use crate::term::{Map, Op, SortId, TermId, deep};
use crate::tuning::LONGEST_WORD_WRITTEN;

type Stretches = Map<(TermId, i64, i64), TermId>;

impl Writer<'_> {
    pub(super) fn spelled(&mut self, lo: TermId, hi: TermId, pattern: TermId) -> Option<TermId> {
        let (starts, ends) = (self.values_of(&[lo])?, self.values_of(&[hi])?);
        (starts.len() * ends.len() <= LONGEST_WORD_WRITTEN as usize).then_some(())?;
        let (mut cases, mut done) = (Vec::new(), Stretches::default());
        for (&start, &end) in starts.iter().flat_map(|a| ends.iter().map(move |b| (a, b))) {
            let [from, to] = [start, end].map(|own| i32::try_from(self.t.as_int(own)?).ok());
            let (from, to) = (i64::from(from?), i64::from(to?));
            (to - from <= LONGEST_WORD_WRITTEN).then_some(())?;
            let matches = self.stretch(pattern, (from, to.max(from)), &mut done)?;
            let parts = [self.t.eq(lo, start), self.t.eq(hi, end), matches];
            cases.push(self.t.and(&parts));
        }
        Some(self.t.or(&cases))
    }

    fn stretch(
        &mut self,
        pattern: TermId,
        (i, j): (i64, i64),
        done: &mut Stretches,
    ) -> Option<TermId> {
        if let Some(&known) = done.get(&(pattern, i, j)) {
            return Some(known);
        }
        self.desk.instances += 1;
        let matches = deep(|| self.stretch_level(pattern, (i, j), done))?;
        done.insert((pattern, i, j), matches);
        Some(matches)
    }

    fn stretch_level(
        &mut self,
        pattern: TermId,
        (i, j): (i64, i64),
        done: &mut Stretches,
    ) -> Option<TermId> {
        let (op, args) = (self.t.op(pattern), self.t.args(pattern).to_vec());
        let (head, tail, first_cut) = match (op, &args[..]) {
            (Op::ReAt, &[letter]) if j == i + 1 => {
                let index = self.t.int(i);
                return Some(match self.t.is_set(letter) {
                    true => self.build(Op::Member, &[index, letter], SortId::BOOL),
                    false => self.build(Op::Select, &[letter, index], SortId::BOOL),
                });
            }
            (Op::ReAt | Op::ReNone, _) => return Some(TermId::FALSE),
            (Op::ReAll, _) => return Some(TermId::TRUE),
            (Op::ReAllChar, _) => return Some(TermId::of_bool(j == i + 1)),
            (Op::ReLoop(least, Some(most)), _) if most < least => return Some(TermId::FALSE),
            (Op::ReEps | Op::ReLoop(_, Some(0)), _) => return Some(TermId::of_bool(j == i)),
            (Op::ReLoop(0, _), _) if i == j => return Some(TermId::TRUE),
            (Op::ReLoop(..), &[only]) if i == j => return self.stretch(only, (i, j), done),
            (Op::ReConcat, &[only]) => return self.stretch(only, (i, j), done),
            // Repetitions that are empty may all come last.
            (Op::ReLoop(least, most), &[inner]) => {
                let fewer = Op::ReLoop(least.saturating_sub(1), most.map(|own| own - 1));
                (inner, self.t.make(fewer, &args, SortId::REG_LAN), i + 1)
            }
            (Op::ReConcat, &[head, ref rest @ ..]) => {
                (head, self.t.make(op, rest, SortId::REG_LAN), i)
            }
            (Op::ReUnion | Op::ReInter | Op::ReDiff | Op::ReComp, _) => {
                let each = args.iter().map(|&part| self.stretch(part, (i, j), done));
                let mut each = Option::<Vec<_>>::from_iter(each)?;
                if let (Op::ReDiff | Op::ReComp, Some(last)) = (op, each.last_mut()) {
                    *last = self.t.not(*last);
                }
                return Some(if op == Op::ReUnion { self.t.or(&each) } else { self.t.and(&each) });
            }
            _ => return None,
        };
        let mut cuts = Vec::new();
        for cut in first_cut..=j {
            let first = self.stretch(head, (i, cut), done)?;
            if first != TermId::FALSE {
                let parts = [first, self.stretch(tail, (cut, j), done)?];
                cuts.push(self.t.and(&parts));
            }
        }
        Some(self.t.or(&cuts))
    }
}
