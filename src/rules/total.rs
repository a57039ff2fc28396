//! Rules about totals. Most have one shape: if the totals without the named points have some property,
//! then so has a single point outside them. Pricing only finds out which property no point has in one
//! candidate; the lemma holds whatever it found.

use super::abstraction::Abstraction;
use super::basis::Basis;
use super::deduction::Renaming;
use super::lemma::Lemma;
use super::lemma::{is_over, is_point};
use super::note::Note;
use super::parts::{Premise, Sum};
use super::referee::Referee;
use super::rest::{LinearForm, Rest};
use crate::budget::Reason;
use crate::term::{Int, Map, Op, SortId, TermId, Terms};

/// What is said of the point that a lemma claims to exist, beyond the property that matters.
#[derive(Default)]
pub struct Witness {
    pub premises: Vec<Premise>,
    pub caps: Vec<Cap>,
    /// Whether constants take the place of its cells. The engine pays far more for a read.
    pub is_detached: bool,
}

/// A form that is thought to be negative at no point, so that no point has it above `form·u`.
pub struct Cap {
    pub form: Vec<(usize, TermId)>,
    pub premises: Vec<Premise>,
}

/// A lemma whose forms are known already, unless a summand has one inside.
fn lemma(t: &mut Terms, rest: &Rest, basis: Basis, premise: TermId, conclusion: TermId) -> Lemma {
    match rest.is_nested(t) {
        true => Lemma::fact(basis, t.implies(premise, conclusion)),
        false => Lemma::remark(t, basis, premise, conclusion),
    }
}

/// `c·u >= 0` for each of `rests`, if the referee finds that `c·e(x) >= 0` wherever the premises hold. It
/// need not look again if it has just found that, with the constants of `cells` in the place of those.
pub fn cone(
    t: &mut Terms,
    referee: &mut Referee,
    rests: &[&Rest],
    form: &LinearForm,
    premises: &[Premise],
    cells: &Renaming,
) -> Result<Vec<Lemma>, Reason> {
    let (mut lemmas, mut refuted) = (Vec::new(), Vec::new());
    for rest in rests {
        if !rest.admits(t, form) || rest.is_nested(t) {
            continue;
        }
        let cost = rest.at(t, form, rest.x);
        let mut exception: Vec<TermId> =
            premises.iter().map(|premise| premise.at(t, rest.x)).collect();
        exception.push(t.lt(cost, TermId::ZERO));
        if refuted == exception || referee.has_refuted(t, &exception, cells) || {
            let (all, point) = (t.and(&exception), t.fresh_constant("anywhere", t.sort(rest.x)));
            let question = t.instantiate(all, &[(rest.x, point)]);
            referee.refutes(t, question)?
        } {
            refuted = exception;
            let mut conditions: Vec<TermId> =
                premises.iter().map(|premise| premise.atom()).collect();
            conditions.push(rest.finite(t, form));
            let (premise, total) = (t.and(&conditions), rest.total(t, form));
            let natural = t.le(TermId::ZERO, total);
            lemmas.push(
                Lemma::remark(t, Basis::Cone, premise, natural)
                    .noting(rest.keeps_notes, || rest.note((form, premises), &[], (None, None))),
            );
        }
    }
    Ok(lemmas)
}

/// One total is not negative without the named points, if its summand visibly never is.
pub fn natural_rest(
    t: &mut Terms,
    facts: &Abstraction,
    rest: &Rest,
    dimension: usize,
) -> Option<Lemma> {
    let form = [(dimension, TermId::ONE)];
    let summand = rest.admits(t, &form).then(|| rest.at(t, &form, rest.x))?;
    facts.is_natural(t, summand).then(|| {
        let (finite, total) = (rest.finite(t, &form), rest.total(t, &form));
        let natural = t.le(TermId::ZERO, total);
        lemma(t, rest, Basis::Cone, finite, natural)
            .noting(rest.keeps_notes, || rest.note((&form, &[]), &[], (None, None)))
    })
}

/// `c·u < 0 → c·e(w) < 0`.
pub fn cone_at_witness(
    t: &mut Terms,
    facts: &mut Abstraction,
    rest: &Rest,
    form: &LinearForm,
    witness: &Witness,
) -> Option<Lemma> {
    passed_on(t, facts, rest, form, witness, None)
}

/// `d·u ≢ 0 → d·e(w) ≢ 0`, by a modulus.
pub fn congruence(
    t: &mut Terms,
    facts: &mut Abstraction,
    rest: &Rest,
    form: &LinearForm,
    modulus: &Int,
    witness: &Witness,
) -> Option<Lemma> {
    if *modulus <= Int::ZERO {
        return None;
    }
    passed_on(t, facts, rest, form, witness, Some(modulus))
}

pub fn is_off_lattice(t: &mut Terms, value: TermId, modulus: &Int) -> TermId {
    let modulus = t.int(modulus.clone());
    let remainder = t.simplify(Op::Mod, &[value, modulus], SortId::INT);
    t.differ(remainder, TermId::ZERO)
}

/// No sum is negative, or off a modulus, unless one of its parts is.
fn passed_on(
    t: &mut Terms,
    facts: &mut Abstraction,
    rest: &Rest,
    form: &LinearForm,
    witness: &Witness,
    modulus: Option<&Int>,
) -> Option<Lemma> {
    let property = |t: &mut Terms, value: TermId| match modulus {
        Some(modulus) => is_off_lattice(t, value, modulus),
        None => t.lt(value, TermId::ZERO),
    };
    let mut found = None;
    let total = rest.admits(t, form).then(|| rest.total(t, form))?;
    let conditions = [rest.finite(t, form), property(t, total)];
    let conclusion = some_point(t, facts, rest, witness, |t, point| {
        found = Some(point);
        let own = rest.at(t, form, point);
        property(t, own)
    })?;
    let premise = t.and(&conditions);
    let basis = if modulus.is_some() { Basis::Congruence } else { Basis::Cone };
    Some(lemma(t, rest, basis, premise, conclusion).noting(rest.keeps_notes, || {
        let caps =
            Vec::from_iter(witness.caps.iter().map(|cap| (&cap.form[..], &cap.premises[..])));
        rest.note((form, &witness.premises), &caps, (modulus, found))
    }))
}

/// `u` is a natural combination of `vectors`, or `e(w)` is neither zero nor one of them.
pub fn closure(
    t: &mut Terms,
    facts: &mut Abstraction,
    rest: &Rest,
    vectors: &[Vec<Int>],
    witness: &Witness,
) -> Option<Lemma> {
    if vectors.iter().any(|vector| vector.len() != rest.dimensions()) {
        return None;
    }
    let units: Vec<(usize, TermId)> = (0..rest.dimensions()).map(|at| (at, TermId::ONE)).collect();
    let other = some_point(t, facts, rest, witness, |t, point| {
        let own: Vec<TermId> = units.iter().map(|&unit| rest.at(t, &[unit], point)).collect();
        is_new(t, &own, vectors)
    })?;
    let times: Vec<TermId> =
        vectors.iter().map(|_| t.fresh_constant("times", SortId::INT)).collect();
    let mut claims: Vec<TermId> = times.iter().map(|&times| t.le(TermId::ZERO, times)).collect();
    for (at, total) in rest.totals(t).into_iter().enumerate() {
        let sum = t.combination(
            vectors.iter().map(|vector| vector[at].clone()).zip(times.iter().copied()),
        );
        claims.push(t.eq(sum, total));
    }
    let cases = [t.and(&claims), other];
    let (premise, conclusion) = (rest.finite(t, &units), t.or(&cases));
    Some(lemma(t, rest, Basis::Closure, premise, conclusion))
}

/// That `vector` is neither zero nor one of `known`.
pub fn is_new(t: &mut Terms, vector: &[TermId], known: &[Vec<Int>]) -> TermId {
    let zero = vec![Int::ZERO; vector.len()];
    let mut differences = Vec::new();
    for other in known.iter().chain([&zero]) {
        let differs = |(&own, theirs): (&TermId, &Int)| {
            let theirs = t.int(theirs.clone());
            t.differ(own, theirs)
        };
        let somewhere: Vec<TermId> = vector.iter().zip(other).map(differs).collect();
        differences.push(t.or(&somewhere));
    }
    t.and(&differences)
}

/// `c·u > 0 → c·e(w) > 0`, and `w`, which is to be a named point.
pub fn peel(t: &mut Terms, rest: &Rest, form: &LinearForm) -> Option<(Lemma, TermId)> {
    let total = rest.admits(t, form).then(|| rest.total(t, form))?;
    let point = t.fresh_constant("point", t.sort(rest.x));
    let own = rest.at(t, form, point);
    let conditions = [rest.finite(t, form), t.lt(TermId::ZERO, total)];
    let claims = [rest.includes(t, point), t.lt(TermId::ZERO, own)];
    let (premise, conclusion) = (t.and(&conditions), t.and(&claims));
    let lemma = lemma(t, rest, Basis::Peel, premise, conclusion).noting(rest.keeps_notes, || {
        let opposite = form.iter().map(|&(at, factor)| (at, t.scale(&Int::NEG_ONE, factor)));
        rest.note((&Vec::from_iter(opposite), &[]), &[], (None, Some(point)))
    });
    Some((lemma, point))
}

/// Where some totals exist, so does the number of points that add to them and satisfy `case`. Gives
/// that number too.
pub fn cases(
    t: &mut Terms,
    facts: &mut Abstraction,
    sums: &[Sum],
    case: TermId,
) -> Option<(Lemma, TermId)> {
    let x = sums.first()?.x;
    if sums.iter().any(|sum| sum.x != x) || t.sort(case) != SortId::BOOL || !is_over(t, case, x) {
        return None;
    }
    let nonzero: Vec<TermId> = sums.iter().map(|sum| t.differ(sum.summand, TermId::ZERO)).collect();
    let conditions = [t.or(&nonzero), case];
    let counted = t.and(&conditions);
    let summand = t.indicator(counted);
    let count = facts.lowering.total(t, x, None, summand);
    let finite = t.and(&sums.iter().map(|sum| sum.finite).collect::<Vec<TermId>>());
    Some((
        Lemma::new(Basis::Cases, finite, count.finite)
            .noting(facts.keeps_notes(), || Note::Cases(summand, sums.to_vec())),
        count.value,
    ))
}

/// `c·T < 0 → c·e(w) < 0` for some totals of reals `T`, each after its factor, and likewise for `> 0`.
pub fn sign_of_reals(
    t: &mut Terms,
    facts: &Abstraction,
    parts: &[(TermId, TermId)],
) -> Option<Lemma> {
    let x = facts.total_behind(parts.first()?.1)?.x;
    let (mut values, mut summands, mut finite) = (Vec::new(), Vec::new(), Vec::new());
    for &(factor, value) in parts {
        let is_real = [factor, value].iter().all(|&term| is_point(t, term, SortId::REAL));
        let total = facts.total_behind(value).filter(|total| is_real && total.x == x)?;
        values.push(t.product(factor, value));
        summands.push(t.product(factor, total.summand));
        finite.push(total.finite);
    }
    let (total, summand, zero) = (t.sum(&values), t.sum(&summands), t.zero_of(SortId::REAL));
    let claims = [false, true].map(|is_positive| {
        let point = t.fresh_constant("point", t.sort(x));
        let own = t.instantiate(summand, &[(x, point)]);
        let [of_total, of_point] = [total, own]
            .map(|value| if is_positive { t.lt(zero, value) } else { t.lt(value, zero) });
        t.implies(of_total, of_point)
    });
    Some(Lemma::new(Basis::Reals, t.and(&finite), t.and(&claims)))
}

/// That some point of the rest has the property `wanted`. It lies within each cap, unless the
/// inequality behind the cap fails at some other point.
fn some_point(
    t: &mut Terms,
    facts: &mut Abstraction,
    rest: &Rest,
    witness: &Witness,
    wanted: impl FnOnce(&mut Terms, TermId) -> TermId,
) -> Option<TermId> {
    let mut excuses: Vec<TermId> = Vec::new();
    let within_caps = |t: &mut Terms, excuses: &[TermId], point: TermId| {
        let within = |(cap, &excused): (&Cap, &TermId)| {
            let (own, all) = (rest.at(t, &cap.form, point), rest.total(t, &cap.form));
            let cases = [t.le(own, all), excused];
            t.or(&cases)
        };
        let all: Vec<TermId> = witness.caps.iter().zip(excuses).map(within).collect();
        t.and(&all)
    };
    for cap in &witness.caps {
        let (point, exists) =
            rest.admits(t, &cap.form).then(|| new_point(t, facts, rest, &cap.premises))?;
        let (cost, finite) = (rest.at(t, &cap.form, point), rest.finite(t, &cap.form));
        let fails = [exists, t.lt(cost, TermId::ZERO), within_caps(t, &excuses, point)];
        let fails = t.and(&fails);
        excuses.push(t.implies(finite, fails));
    }
    let (point, exists) = new_point(t, facts, rest, &witness.premises);
    let claims = [exists, wanted(t, point), within_caps(t, &excuses, point)];
    let claims = t.and(&claims);
    Some(if witness.is_detached { detach(t, facts, claims, point) } else { claims })
}

/// A new constant, and that it is a point of the rest at which the premises hold.
fn new_point(
    t: &mut Terms,
    facts: &mut Abstraction,
    rest: &Rest,
    premises: &[Premise],
) -> (TermId, TermId) {
    let sort = t.sort(rest.x);
    let point = if rest.is_nested(t) {
        t.fresh_constant("point", sort)
    } else {
        facts.lowering.names.private(t, sort)
    };
    let mut claims = vec![rest.includes(t, point)];
    for premise in premises {
        let instance = premise.at(t, point);
        claims.push(t.implies(premise.atom(), instance));
    }
    (point, t.and(&claims))
}

/// Puts new constants in the place of a point's cells, which only weakens the claim that it exists.
fn detach(t: &mut Terms, facts: &mut Abstraction, formula: TermId, point: TermId) -> TermId {
    let mut detached: Map<TermId, TermId> = Map::default();
    for term in t.post_order(&[formula], |term| term >= point) {
        let args: Vec<TermId> =
            t.args(term).iter().map(|arg| *detached.get(arg).unwrap_or(arg)).collect();
        if matches!(t.op(term), Op::App(_)) && args == [point] {
            detached.insert(term, facts.lowering.names.private(t, t.sort(term)));
        } else if args != t.args(term) {
            detached.insert(term, t.simplify(t.op(term), &args, t.sort(term)));
        }
    }
    *detached.get(&formula).unwrap_or(&formula)
}
