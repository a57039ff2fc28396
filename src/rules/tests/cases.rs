//! For each rule, formulas that have its forms, and how to draw its data.

use super::world::{WINDOW, World};
use crate::Solver;
use crate::hints::Slices;
use crate::rules::basis::Basis;
use crate::rules::{self, *};
use crate::term::{Int, Op, OrderedSet, SortId, TermId};

const WORLDS: u64 = 12;

/// Gives the number of worlds in which something false was learnt, and of lemmas.
fn run(formulas: &[&str], apply: impl Fn(&mut World)) -> (Vec<String>, usize) {
    let (mut faults, mut lemmas) = (Vec::new(), 0);
    for (formula, seed) in
        formulas.iter().flat_map(|formula| (0..WORLDS).map(move |seed| (formula, seed)))
    {
        let mut world = World::new(formula, seed);
        apply(&mut world);
        faults.extend(
            (!world.is_consistent()).then(|| format!("{formula}, seed {seed}: {}", world.pins)),
        );
        lemmas += world.lemmas;
    }
    (faults, lemmas)
}

fn holds(formulas: &[&str], apply: impl Fn(&mut World)) {
    let (faults, lemmas) = run(formulas, apply);
    assert_eq!(faults, Vec::<String>::new());
    assert!(lemmas >= WORLDS as usize / 2, "only {lemmas} lemmas were made");
}

const SUMS: [&str; 4] = [
    "(and (bag.subbag x y) (> (bag.card (bag.inter_min x y)) (- (bag.card x) (bag.card y))))",
    "(and (forall ((p Int)) (=> (<= i p) (<= (select a p) j))) (< (array.sum a i n) (array.sum b 0 j)))",
    "(and (array.has_sum a i) (array.has_sum (lambda ((p Int)) (* 3 (select b p))) j))",
    "(= (set.card w) (set.card (set.filter (lambda ((e (_ BitVec 4))) (bvugt e #x5)) w)))",
];

const IMAGES: [&str; 2] = [
    "(and (forall ((p Int)) (=> (<= i p j) (<= 0 (select a p) 1))) (bag.subbag (array.bagof a i n) (array.bagof a 0 j)))",
    "(and (= (array.bagof a i n) x) (> (bag.card (bag.filter (lambda ((e Int)) (> e j)) (array.bagof a i n))) 1))",
];

fn sort_of_totals(world: &World) -> SortId {
    world.t.sort(world.facts.kernel.totals[0].x)
}

/// The world's totals with the size of a range, in a lane or not, without some points.
fn random_rest(world: &mut World) -> Rest {
    let sort = sort_of_totals(world);
    let mut sums = Vec::from_iter(
        (0..world.facts.kernel.totals.len()).map(|at| world.facts.kernel.totals[at]),
    );
    let range = (world.point(SortId::INT), world.point(SortId::INT));
    let lane = Lane::all(3).nth(world.rng.usize(..6));
    sums.extend(Sum::of_range(&mut world.t, sort, range, lane));
    sums.extend(Sum::of_sort(&mut world.t, sort));
    let points = world.points(sort);
    let ascending = points.iter().copied().collect();
    Rest::new(&mut world.t, &world.facts, sort, sums, &points, &ascending).unwrap()
}

fn random_vector(
    world: &mut World,
    length: usize,
    range: std::ops::RangeInclusive<i32>,
) -> Vec<Int> {
    (0..length).map(|_| world.rng.i32(range.clone()).into()).collect()
}

fn random_form(world: &mut World, rest: &Rest) -> Vec<(usize, TermId)> {
    let mut coefficients = random_vector(world, rest.dimensions(), -2..=2);
    coefficients.iter_mut().filter(|_| world.rng.bool()).for_each(|entry| *entry = Int::ZERO);
    linear_form(&mut world.t, &coefficients)
}

fn random_premises(world: &mut World) -> Vec<Premise> {
    let sort = sort_of_totals(world);
    let (x, World { t, facts, rng, .. }) = (world.t.variable(sort, &[]), world);
    let mut premises = Vec::from_iter(
        (0..facts.kernel.universals.len()).filter_map(|at| facts.premise(t, at, x, &[x])),
    );
    let summands = Vec::from_iter(facts.kernel.totals.iter().map(|total| total.summand));
    premises.extend(
        t.post_order(&summands, |_| true)
            .into_iter()
            .filter_map(|cell| Premise::of_count(t, facts, cell, x)),
    );
    premises.retain(|_| rng.u8(..4) > 0);
    premises
}

fn random_witness(world: &mut World, rest: &Rest) -> Witness {
    let caps = (0..world.rng.u8(..3))
        .map(|_| Cap { form: random_form(world, rest), premises: random_premises(world) })
        .collect();
    Witness { caps, premises: random_premises(world), is_detached: world.rng.u8(..4) == 0 }
}

#[test]
fn a_false_lemma_is_noticed() {
    let (faults, _) = run(&SUMS, |world| {
        let rest = random_rest(world);
        let form = random_form(world, &rest);
        let total = rest.total(&mut world.t, &form);
        world.learn(|t, _| Some(Lemma::fact(Basis::Cone, t.le(TermId::ZERO, total))));
    });
    assert!(faults.len() > 4);
}

#[test]
fn instances() {
    let sorted = "(forall ((p Int) (q Int)) (=> (<= i p q n) (<= (select a p) (select a q))))";
    holds(&[SUMS[0], SUMS[1], sorted], |world| {
        for universal in 0..=world.facts.kernel.universals.len() {
            let points = world.points(SortId::INT);
            world.learn(|t, facts| facts.instance(t, universal, &points));
        }
    });
}

#[test]
fn reads_over_writes() {
    holds(&["(> (select (churn4 (churn4 (churn4 a))) (+ n 1)) (select a j))"], |world| {
        let mut next = 0;
        while let Some(&read) = world.facts.kernel.reads.get(next) {
            world.learn(|t, facts| read_over_write(t, facts, read));
            next += 1;
        }
    });
}

#[test]
fn unfoldings() {
    holds(&["(= (zig (+ i n) j) 1)", "(< (zig i (zig n j)) (zig j i))"], |world| {
        let mut next = 0;
        while let Some((&call, _)) =
            world.facts.recursion.calls.get_index(next).filter(|_| next < 40)
        {
            world.learn(|t, facts| computation(t, facts, call));
            world.learn(|t, facts| unfolding(t, facts, call, false));
            next += 1;
        }
    });
}

fn for_pairs_of_opaque_terms(world: &mut World, apply: impl Fn(&mut World, TermId, TermId)) {
    let opaque = world.facts.kernel.opaque.to_vec();
    for _ in 0..3 {
        let [a, b] = [(); 2].map(|()| opaque[world.rng.usize(..opaque.len())]);
        apply(world, a, b);
    }
}

#[test]
fn handles() {
    holds(&["(set.member s (set.insert r (set.singleton (set.inter s r))))"], |world| {
        for_pairs_of_opaque_terms(world, |world, a, b| {
            world.learn(|t, facts| extensionality(t, facts, a, b))
        });
    });
}

#[test]
fn trees() {
    holds(&["(and (tree.in Full t) (> (tree.sum t) i))"], |world| {
        for_pairs_of_opaque_terms(world, |world, a, b| {
            world.learn(|t, facts| equal_trees(t, facts, a, b))
        });
        let tree = *world.facts.trees.keys().next().unwrap();
        let (flow, lemma) = world
            .with_referee(|t, facts, referee| {
                tree_flow(t, facts, referee, &mut Guards::default(), 0)
            })
            .unwrap()
            .unwrap();
        world.learn(|_, _| Some(lemma));
        state_flow(world, &flow);
        world.learn(|t, facts| facts.law(t, (Basis::Tree, "empty-or-node"), &[tree]));
    });
}

fn state_flow(world: &mut World, flow: &Flow) {
    let states: OrderedSet<usize> = (1..flow.starts().len()).filter(|_| world.rng.bool()).collect();
    world.learn(|t, _| Some(flow.balance(t)));
    world.learn(|t, _| Some(flow.connectivity(t, &states)));
    for sum in flow.sums(&mut world.t) {
        let total = world.t.make(Op::Total, &[sum.x, sum.summand], SortId::INT);
        world.claims.push(world.t.eq(sum.value, total));
    }
}

#[test]
fn words() {
    let patterns = [
        "(array.in_re i n (re.++ (re.* low) pos (re.* (re.++ pos low))))",
        "(array.in_re 0 j (re.comp (re.++ re.all pos pos re.all)))",
    ];
    holds(&patterns, |world| {
        let guards = &mut Guards::default();
        let automaton = world
            .with_referee(|t, facts, referee| {
                let atom = facts.kernel.runs[0].atom;
                Automaton::new(t, facts, referee, guards, atom)
            })
            .unwrap();
        world.learn(|t, _| Some(automaton.ends(t)));
        for index in WINDOW {
            let index = world.t.int(index);
            world.learn(|t, _| automaton.step(t, index));
        }
        let (range, state) = (
            (world.point(SortId::INT), world.point(SortId::INT)),
            world.rng.usize(..automaton.states()),
        );
        for (range, state) in [(range, state), (automaton.range(), 0)] {
            let flow = world.with_referee(|t, facts, referee| {
                stretch(t, facts, referee, guards, &[(&automaton, state)], range)
            });
            state_flow(world, &flow.unwrap().unwrap());
        }
    });
}

#[test]
fn far_points() {
    holds(&[SUMS[0], SUMS[2], SUMS[3]], |world| {
        let (sort, count) = (sort_of_totals(world), world.facts.kernel.totals.len());
        let (passed, avoided) = (world.points(sort), world.points(sort));
        let passed = if sort == SortId::INT { &passed[..] } else { &[] };
        let cells =
            Vec::from_iter(world.facts.kernel.totals.iter().map(|total| (total.summand, total.x)));
        let side = [Side::Below, Side::Above, Side::Either, Side::Either][world.rng.usize(..4)];
        let (lane, endless) =
            (Lane::all(2).nth(world.rng.usize(..6)), (0..count).nth(world.rng.usize(..2 * count)));
        let totals = world.facts.kernel.totals.to_vec();
        let wanted = Far {
            sort,
            side,
            passed,
            avoided: &avoided,
            lane,
            cells: &cells,
            totals: &totals,
            endless,
        };
        world.learn(|t, facts| Some(far(t, facts, &wanted)?.0));
    });
}

#[test]
fn images() {
    holds(&IMAGES, |world| {
        for symbol in Vec::from_iter(world.facts.images.keys().copied()) {
            let (point, bounds) = (world.point(SortId::INT), world.points(SortId::INT));
            for total in 0..world.facts.kernel.totals.len() {
                world.learn(|t, facts| facts.pull_back(t, symbol, Some(total)));
            }
            for universal in 0..world.facts.kernel.universals.len() {
                world.learn(|t, facts| facts.bound_elements(t, symbol, universal));
            }
            world.learn(|t, facts| facts.pull_back(t, symbol, None));
            world.learn(|t, facts| {
                facts.image_law(t, (Basis::Counted, "counted"), &[symbol], &[point])
            });
            world.learn(|t, facts| split_elements(t, facts, symbol, &bounds));
        }
    });
}

#[test]
fn transfers() {
    let equations = [
        SUMS[0],
        IMAGES[0],
        "(or (set.subset s r) (= a (store b i j)) (= x (bag.union_disjoint x y)))",
    ];
    holds(&equations, |world| {
        for universal in 0..world.facts.kernel.universals.len() {
            let (y, bound, factor) = (
                world.t.variable(SortId::INT, &[]),
                world.point(SortId::INT),
                world.number(-2..=2),
            );
            let below = world.t.le(y, bound);
            let weight = [TermId::ONE, factor, world.t.when(below, factor)][world.rng.usize(..3)];
            let atom = world.facts.kernel.universals[universal].atom;
            world.learn(|t, facts| Some(transfer(t, facts, atom, weight)?.unchecked(t)));
        }
    });
}

#[test]
fn slices() {
    let totals = "(distinct (array.sum a 0 n) (array.sum b i n) (array.sum a i j))";
    let outside = "(forall ((p Int)) (=> (or (< p i) (>= p j)) (= (select a p) (select b p))))";
    holds(
        &[&format!("(and (eqrange a b i j) {totals})"), &format!("(and {outside} {totals})")],
        |world| {
            for universal in 0..world.facts.kernel.universals.len() {
                for slices in Slices::of(
                    &mut world.t,
                    &world.facts,
                    world.facts.kernel.universals[universal].atom,
                )
                .into_iter()
                .flatten()
                {
                    let summand = *world.facts.kernel.prefixes.keys().next().unwrap();
                    let (cuts, side) = (world.points(SortId::INT), world.rng.usize(..2));
                    let (t, facts) = (&mut world.t, &mut world.facts);
                    let stated = slices.state_equal_totals(t, facts, (summand, side), &cuts);
                    world.lemmas += usize::from(stated.is_some());
                }
            }
            // Each prefix function is held to its meaning at every index.
            for summand in Vec::from_iter(world.facts.kernel.prefixes.keys().copied()) {
                for index in WINDOW {
                    let index = world.t.int(index);
                    let prefix = world.facts.lowering.prefix(&mut world.t, summand, index);
                    world.facts.track(&mut world.t, prefix);
                }
            }
        },
    );
}

#[test]
fn denied_stars() {
    holds(
        &["(int.star-contains (lambda ((v Int)) (or (= v 2) (= v (+ 3 (abs i))))) (+ j n 2))"],
        |world| {
            let atom = *world.facts.kernel.stars.keys().next().unwrap();
            for _ in 0..20 {
                let summands = [vec![world.number(1..=3)], vec![world.number(2..=4)]];
                let way = Way {
                    times: vec![world.number(-2..=2), world.number(-1..=2)],
                    has_last: world.rng.bool(),
                };
                world.learn(|t, facts| star(t, facts, atom, &summands, &[way]));
            }
        },
    );
}

#[test]
fn inequalities() {
    holds(&SUMS, |world| {
        for _ in 0..6 {
            let rest = random_rest(world);
            let (form, premises) = (random_form(world, &rest), random_premises(world));
            let lemmas = world.with_referee(|t, _, referee| {
                cone(t, referee, &[&rest], &form, &premises, &Renaming::default())
            });
            lemmas.unwrap().into_iter().for_each(|lemma| world.learn(|_, _| Some(lemma)));
            let dimension = world.rng.usize(..=rest.dimensions());
            world.learn(|t, facts| natural_rest(t, facts, &rest, dimension));
        }
    });
}

#[test]
fn witnesses() {
    holds(&SUMS, |world| {
        let rest = random_rest(world);
        let (form, witness) = (random_form(world, &rest), random_witness(world, &rest));
        world.learn(|t, facts| cone_at_witness(t, facts, &rest, &form, &witness));
        world.learn(|t, _| Some(peel(t, &rest, &form)?.0));
    });
}

#[test]
fn congruences() {
    holds(&SUMS, |world| {
        let rest = random_rest(world);
        let (form, witness, modulus) =
            (random_form(world, &rest), random_witness(world, &rest), world.rng.i32(-1..=5).into());
        world.learn(|t, facts| congruence(t, facts, &rest, &form, &modulus, &witness));
    });
}

#[test]
fn closures() {
    holds(&SUMS, |world| {
        let rest = random_rest(world);
        let vectors = Vec::from_iter(
            (0..world.rng.u8(..12)).map(|_| random_vector(world, rest.dimensions(), 0..=1)),
        );
        let witness = random_witness(world, &rest);
        world.learn(|t, facts| closure(t, facts, &rest, &vectors, &witness));
    });
}

#[test]
fn cases_and_extremes() {
    holds(&SUMS, |world| {
        let sums = world.facts.kernel.totals.to_vec();
        let (sum, bound, is_greatest) =
            (sums[world.rng.usize(..sums.len())], world.number(0..=2), world.rng.bool());
        let case = world.t.le(sum.summand, bound);
        world.learn(|t, facts| Some(rules::cases(t, facts, &[sum], case)?.0));
        world.learn(|t, facts| {
            let ((lo, hi), inner) = crate::lower::confined(t, sum.x, sum.summand)?;
            let terms = [t.lambda(&[sum.x], inner), lo, hi];
            let name = if is_greatest { "above-the-mean" } else { "below-the-mean" };
            facts.law(t, (Basis::Peel, name), &terms)
        });
    });
}

#[test]
fn an_element_that_the_input_does_not_name_never_reaches_the_engine() {
    let mut solver = Solver::new();
    solver.run("(declare-sort U 0) (declare-const c U) (assert (forall ((u U)) (= u c)))").unwrap();
    let (formula, mut facts) =
        (solver.stack.assertions[0].formula, crate::hints::Facts::new(Default::default()));
    let Solver { terms: t, core, .. } = &mut solver;
    facts.take_in(t, &[formula], &[]);
    let sort = t.sort(facts.kernel.universals[0].variables[0]);
    for number in [0, 3] {
        let element = t.numeral(number.into(), sort);
        let lemma = facts.instance(t, 0, &[element]).unwrap();
        facts.learn(t, lemma);
        assert_eq!(
            facts.solve(t, &mut core.engines, &[], (None, &Default::default())).is_err(),
            number > 0
        );
    }
}

#[test]
fn a_sequent_applies_only_where_its_premises_are_known() {
    let mut solver = Solver::new();
    let script = "(declare-const p Int) (declare-const q Int) (declare-const z Int)
        (assert (> p 1)) (assert (not (> p 0))) (assert (> z 1)) (assert (> z 0)) (assert (= q q))";
    solver.run(script).unwrap();
    let [known, goal, premise, conclusion, other] =
        [0, 1, 2, 3, 4].map(|at| solver.stack.assertions[at].formula);
    let t = &mut solver.terms;
    let [p, z, q] = [known, premise, other].map(|atom| t.args(atom)[1]);
    let mut deduction = Deduction::new(t, &[known, goal]).unwrap();
    assert!(Sequent::prove(Draft::new(t, vec![premise], vec![conclusion]), |_| Err(())).is_err());
    let sequent =
        Sequent::prove(Draft::new(t, vec![premise], vec![conclusion]), |_| Ok::<(), ()>(()))
            .unwrap();
    assert!(!deduction.apply(t, &sequent, &Renaming::from_iter([(z, q)])));
    assert!(!deduction.apply(t, &sequent, &Renaming::from_iter([(z, p), (TermId::ZERO, p)])));
    assert!(!deduction.contradicts(t, &[goal]));
    assert!(deduction.apply(t, &sequent, &Renaming::from_iter([(z, p)])));
    assert!(deduction.contradicts(t, &[goal]));
}

#[test]
fn the_cases_of_a_step_cover_its_models() {
    let declarations = "(declare-const a (Set Int)) (declare-const b (Set Int))
        (declare-const p Bool) (declare-const q Bool) (declare-const r Bool)";
    let (keep, grow) = ("(= a b)", "(= a (set.insert 1 b))");
    for (step, count) in [
        (format!("(assert (or (and p {keep}) q (and r {grow})))"), 3),
        (format!("(assert (ite p {keep} (ite q {grow} (or r {keep}))))"), 4),
        (
            format!("(assert (=> p {keep})) (assert (=> q {grow})) (assert (=> p (and r {grow})))"),
            3,
        ),
    ] {
        let mut solver = Solver::new();
        solver.run(&format!("{declarations} {step}")).unwrap();
        let formulas = Vec::from_iter(solver.stack.assertions.iter().map(|each| each.formula));
        let cases = crate::rules::split::cases(&mut solver.terms, &formulas);
        assert_eq!(cases.len(), count, "{step}");
        for case in cases {
            let text =
                Vec::from_iter(case.iter().map(|&part| crate::smtlib::brief(&solver.terms, part)));
            solver.run(&format!("(assert (not (and true {})))", text.join(" "))).unwrap();
        }
        assert_eq!(solver.check(), crate::Answer::Unsat, "{step}");
    }
}
