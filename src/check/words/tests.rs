use super::*;

#[test]
fn every_operator_keeps_its_value() {
    use BvOp::*;
    let mut t = Terms::default();
    let [word, wider] = [4, 6].map(|width| t.intern_sort(SortKind::BitVec(width)));
    let on_one = [
        (Neg, word),
        (Not, word),
        (ToNat, SortId::INT),
        (ZeroExtend(2), wider),
        (SignExtend(2), wider),
    ];
    let on_two = [Add, Sub, Mul, Udiv, Urem, And, Shl].map(|op| (op, word)).into_iter();
    let on_two = Vec::from_iter(on_two.chain([Ule, Ult, Sle, Slt].map(|op| (op, SortId::BOOL))));
    for (a, b, is_wider_integers) in (0..512).map(|n| (n % 16, n / 16 % 16, n < 256)) {
        let (args, number) = ([a, b].map(|n| t.numeral(n.into(), word)), t.int(7 * a - 5 * b));
        let applied = on_one.iter().map(|&(op, sort)| (op, &args[..1], sort));
        let applied = applied.chain(on_two.iter().map(|&(op, sort)| (op, &args[..], sort)));
        for (op, args, sort) in applied.chain([(FromInt(4), &[number][..], word)]) {
            let (term, value) =
                (t.make(Op::Bv(op), args, sort), t.simplify(Op::Bv(op), args, sort));
            let widths = [(4, true), (6, is_wider_integers)];
            let expected = Words::default().translate(&mut t, value, &widths, Terms::make).0;
            for build in [Terms::make, Terms::simplify] {
                let found = Words::default().translate(&mut t, term, &widths, build).0;
                assert_eq!(t.simplified(found), expected, "{op:?} of {a} and {b}");
            }
        }
    }
}
