use super::*;

#[test]
fn every_operator_keeps_its_value() {
    use BvOp::{Add, And, Mul, Slt, Sub, Ule, Ult};
    let mut t = Terms::default();
    let word = t.intern_sort(SortKind::BitVec(3));
    let mut words = Words { sizes: Map::from_iter([(word, 8.into())]), ..Words::default() };
    for (a, b) in (0..64).map(|n| (n % 8, n / 8)) {
        let args = [a, b].map(|n| t.numeral(n.into(), word));
        for op in [Add, Sub, Mul, And, Ule, Ult, Slt] {
            let sort = if matches!(op, Ule | Ult | Slt) { SortId::BOOL } else { word };
            let sides = [t.make(Op::Bv(op), &args, sort), t.simplify(Op::Bv(op), &args, sort)];
            let same = t.make(Op::Eq, &sides, SortId::BOOL);
            let same = words.as_numbers(&mut t, vec![same])[0];
            let mut values = Map::default();
            for part in t.post_order(&[same], |_| true) {
                let args = Vec::from_iter(t.args(part).iter().map(|arg| values[arg]));
                values.insert(part, t.simplify(t.op(part), &args, t.sort(part)));
            }
            assert_eq!(values[&same], TermId::TRUE, "{op:?} of {a} and {b}");
        }
    }
}
