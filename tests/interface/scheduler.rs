//! Who works on a check: what the statistics say, what limits and earlier checks may not change, and threads.

use std::time::Duration;

use satchel_smt::{Answer, Reason, Solver};

use crate::{command, file, hard_problem, satchel};

/// Pigeons that Z3 takes several turns to refute.
fn pigeons(count: usize) -> String {
    let names = Vec::from_iter((0..count).map(|pigeon| format!("p{pigeon}")));
    let seat = |name: &String| format!("(declare-const {name} Int) (assert (< 0 {name} {count}))");
    format!("{} (assert (distinct {}))", String::from_iter(names.iter().map(seat)), names.join(" "))
}

/// It takes the loop more than its first turn, and has a model in which the range is short.
const NEEDS_ROUNDS: &str = "(declare-const a (Array Int Int)) (declare-const b (Array Int Int))
    (declare-const n Int) (assert (= (array.bagof a 0 n) (array.bagof b 0 n))) (assert (>= n 5))
    (assert (forall ((i Int) (j Int)) (=> (and (<= 0 i) (< i j) (< j n)) (< (select a i) (select a j)))))
    (assert (forall ((i Int) (j Int)) (=> (and (<= 0 i) (< i j) (< j n)) (> (select b i) (select b j)))))
    (assert (= (array.sum a 0 n) 100))";

fn of_workers(solver: &Solver) -> Vec<(&'static str, u64)> {
    let mut rows = solver.statistics();
    rows.retain(|(name, _)| name.starts_with("work-of-") || name.starts_with("answered-by-"));
    rows
}

#[test]
fn statistics_say_who_answered_and_what_each_spent() {
    let script = "(declare-const A (Set Int)) (assert (> (set.card A) 2)) (check-sat) (check-sat)";
    let (_, said, _) = satchel(&["--stats"], script);
    for row in [":answered-by-search 1", ":work-of-search ", ":answered-by-last-model 1"] {
        assert!(said.contains(row), "{said}");
    }
}

#[test]
fn a_worker_can_be_taken_out() {
    let path = file("without.smt2", &format!("{} (check-sat)", pigeons(3)));
    let output = command(&["--stats", &path]).env("SATCHEL_WITHOUT", "search").output().unwrap();
    assert_eq!(output.stdout, b"unsat\n");
    assert!(String::from_utf8_lossy(&output.stderr).contains(":answered-by-as-written 1"));
}

#[test]
fn a_limit_that_is_not_reached_changes_nothing() {
    let axiom = "(declare-sort U 0) (declare-fun f (U) U)
        (assert (forall ((x U)) (! (= (f (f x)) x) :pattern ((f (f x))))))";
    for script in [pigeons(8), format!("{axiom} {}", pigeons(8)), NEEDS_ROUNDS.to_owned()] {
        let run = |units: Option<u64>, time: Option<Duration>| {
            let mut solver = Solver::new();
            solver.run(&script).unwrap();
            solver.set_resource_limit(units);
            solver.set_timeout(time);
            (solver.check(), of_workers(&solver), solver.resources_used())
        };
        let free = run(None, None);
        assert!(!matches!(free.0, Answer::Unknown(_)) && free.1.len() > 2, "{free:?}");
        assert_eq!(run(Some(free.2 + 1000), Some(Duration::from_secs(3600))), free);
    }
}

#[test]
fn failed_checks_cost_a_later_one_nothing() {
    let mut solver = Solver::new();
    solver.set_prelude(include_str!("../../preludes/viper.smt2")).unwrap();
    let context = "(set-option :smt.mbqi false) (declare-sort |Set<Int>| 0)
        (declare-fun Set_card (|Set<Int>|) Int) (declare-fun Set_subset (|Set<Int>| |Set<Int>|) Bool)
        (declare-const a |Set<Int>|) (declare-const b |Set<Int>|) (assert (Set_subset a b))";
    solver.run(context).unwrap();
    let goal = "(push) (assert (> (Set_card a) (Set_card b))) (check-sat) (pop)";
    let cost = |solver: &mut Solver| {
        let before = solver.resources_used();
        assert_eq!(solver.run(goal).unwrap(), "unsat\n");
        solver.resources_used() - before
    };
    let first = cost(&mut solver);
    for size in 0..40 {
        let failing = format!("(push) (assert (> (Set_card a) {size})) (check-sat) (pop)");
        assert_eq!(solver.run(&failing).unwrap(), "unknown\n");
    }
    assert!(cost(&mut solver) < 2 * first);
}

#[test]
fn threads_give_answers_that_the_script_can_go_on_from() {
    let script = format!(
        "(set-option :produce-unsat-cores true) (push) {NEEDS_ROUNDS} (check-sat)
        (get-value ((array.sum b 0 n))) (assert (! (< n 5) :named short)) (check-sat) (get-unsat-core)
        (pop) (push) {} (check-sat) (pop) (declare-const t (Tuple Int Bool)) (check-sat)",
        pigeons(8)
    );
    for threads in ["2", "3", "40"] {
        let (output, ..) = satchel(&["--threads", threads], &script);
        assert_eq!(output, "sat\n(((array.sum b 0 n) 100))\nunsat\n(short)\nunsat\nsat\n");
    }
    assert_eq!(satchel(&["--threads", "0"], "").2, 2);
}

#[test]
fn limits_and_cancellation_hold_for_all_threads() {
    let mut solver = Solver::new();
    solver.set_threads(2);
    solver.run(&hard_problem()).unwrap();
    solver.set_resource_limit(Some(500_000));
    assert_eq!(solver.check(), Answer::Unknown(Reason::Resources));
    assert!((450_000..550_000).contains(&solver.resources_used()), "{}", solver.resources_used());
    solver.set_resource_limit(None);
    solver.set_timeout(Some(Duration::from_millis(300)));
    assert_eq!(solver.check(), Answer::Unknown(Reason::Timeout));
    solver.set_timeout(None);
    let canceller = solver.canceller();
    let watcher = std::thread::spawn(move || {
        while canceller.workers().len() < 2 {
            std::thread::sleep(Duration::from_millis(1));
        }
        canceller.cancel();
    });
    assert_eq!(solver.check(), Answer::Unknown(Reason::Cancelled));
    watcher.join().unwrap();
    assert!(solver.canceller().workers().is_empty());
}

#[test]
fn many_totals_take_few_rounds() {
    let sets = Vec::from_iter((0..30).map(|at| format!("s{at}")));
    let declare = |set: &String| format!("(declare-const {set} (Set Int))");
    let declarations = String::from_iter(sets.iter().map(declare)) + "(declare-const k Int)";
    let overlaps = |count: usize, size: &str| {
        let pairs = (0..count).flat_map(|a| (0..a).map(move |b| (a, b)));
        String::from_iter(pairs.map(|(a, b)| {
            format!("(assert {})", size.replace('X', &format!("(set.inter s{a} s{b})")))
        }))
    };
    let sizes = Vec::from_iter(sets.iter().map(|set| format!("(set.card {set})")));
    let partition = format!(
        "{} (assert (distinct (set.card (set.union {})) (+ {})))",
        overlaps(30, "(set.is_empty X)"),
        sets.join(" "),
        sizes.join(" ")
    );
    let design = format!(
        "{} (assert (and (> k 1000) (= (* 3 k) {})))",
        overlaps(16, "(= (set.card X) k)"),
        sizes[..16].join(" ")
    );
    for (facts, verdict) in [(partition, "unsat\n"), (design, "sat\n")] {
        let mut solver = Solver::new();
        solver.set_resource_limit(Some(1_000_000));
        assert_eq!(solver.run(&format!("{declarations} {facts} (check-sat)")).unwrap(), verdict);
        assert!(solver.statistics().iter().any(|&(name, count)| name == "rounds" && count < 12));
    }
}

/// The verdict, and who has given it.
fn answered(script: &str) -> (String, Vec<&'static str>) {
    let mut solver = Solver::new();
    solver.set_resource_limit(Some(20_000_000));
    let verdict = solver.run(&format!("{script} (check-sat)")).unwrap();
    let names =
        of_workers(&solver).into_iter().filter_map(|row| row.0.strip_prefix("answered-by-"));
    (verdict.trim_end().to_owned(), names.collect())
}

/// Steps of which each may move an amount between two accounts.
fn transfers(steps: usize) -> String {
    let step = |at: usize| {
        let (old, new) = (format!("b{}", at - 1), format!("b{at}"));
        let less = format!("(store {old} from{at} (- (select {old} from{at}) n{at}))");
        format!(
            "(declare-const {new} (Array Int Int)) (declare-const from{at} Int)
            (declare-const to{at} Int) (declare-const n{at} Int)
            (assert (= {new} (ite (and (<= 0 from{at} 999) (<= 0 to{at} 999))
              (store {less} to{at} (+ (select {less} to{at}) n{at})) {old})))"
        )
    };
    format!("(declare-const b0 (Array Int Int)) {}", String::from_iter((1..=steps).map(step)))
}

#[test]
fn a_condition_on_distant_steps_does_not_hide_a_program() {
    let goal = "(assert (distinct (array.sum b0 0 1000) (array.sum b40 0 1000)))";
    for aside in ["(< (select b2 from3) (select b30 0))", "(< (select b5 n3) (select b4 n20))"] {
        let script = format!("{} (assert {aside}) {goal}", transfers(40));
        assert_eq!(answered(&script), ("unsat".to_owned(), vec!["invariants"]), "{aside}");
    }
}

#[test]
fn an_easy_problem_does_not_wait_for_a_dear_first_turn() {
    let program = format!("{} (assert (< n6 (- n6 (abs (select b6 0)))))", transfers(6));
    let table = "(declare-const a (Array Int Int)) (declare-const b (Array Int Int))
        (assert (forall ((i Int) (j Int)) (=> (and (<= 0 i 89) (<= 0 j 89)) (< (select a i) (select b j)))))
        (assert (> (select a 7) (select b 80)))";
    for script in [&program[..], table] {
        assert_eq!(answered(script), ("unsat".to_owned(), vec!["search"]));
    }
}

#[test]
fn axioms_that_breed_terms_get_a_model_with_small_sorts() {
    let axioms = "(declare-sort U 0) (declare-fun join (U U) U) (declare-fun below (U) (Set U))
        (declare-const a U) (declare-const b U) (assert (distinct a b))
        (assert (forall ((x U) (y U)) (= (below (join x y)) (set.union (below x) (below y)))))
        (assert (forall ((x U)) (set.member x (below x))))
        (assert (forall ((x U) (y U)) (=> (= (below x) (below y)) (= x y))))
        (assert (forall ((x U)) (exists ((y U)) (and (distinct x y) (not (set.member y (below a)))))))";
    assert_eq!(answered(axioms), ("sat".to_owned(), vec!["small-sorts"]));
    // Each model of these is infinite, which is no reason to refute them.
    let endless = "(declare-sort U 0) (declare-fun next (U) U) (declare-fun seen (U) (Set Int))
        (assert (forall ((x U)) (> (set.card (seen (next x))) (set.card (seen x)))))";
    let mut solver = Solver::new();
    solver.set_resource_limit(Some(600_000));
    assert_eq!(solver.run(&format!("{endless} (check-sat)")).unwrap(), "unknown\n");
}

#[test]
fn any_thread_may_find_the_invariant_or_the_trace() {
    let clauses = |goal: &str| {
        format!(
            "(push) (declare-fun P ((Set Int) Int) Bool) (assert (P (as set.empty (Set Int)) 0))
            (assert (forall ((s (Set Int)) (n Int) (x Int)) (=> (P s n) (P (set.insert x s) (+ n 1)))))
            (assert (forall ((s (Set Int)) (n Int)) (=> (and (P s n) {goal}) false)))"
        )
    };
    for threads in [2, 5] {
        let mut solver = Solver::new();
        solver.set_threads(threads);
        let before = "(declare-const A (Set Int)) (assert (> (set.card A) 2)) (check-sat)";
        assert_eq!(solver.run(&format!("(push) {before} (pop)")).unwrap(), "sat\n");
        solver.run(&clauses("(= (set.card s) 3)")).unwrap();
        assert_eq!(solver.check_clauses(), Answer::Unsat);
        assert!(solver.trace().unwrap().len() >= 4);
        solver.run(&format!("(pop) {}", clauses("(> (set.card s) n)"))).unwrap();
        assert_eq!(solver.check_clauses(), Answer::Sat);
        assert!(!solver.invariants().unwrap()[0].facts.is_empty());
        let after = format!("(pop) {before} (assert (< (set.card A) 3)) (check-sat)");
        assert_eq!(solver.run(&after).unwrap(), "sat\nunsat\n");
    }
}

#[test]
fn laws_beside_recursive_functions_are_used_in_short_chains_and_in_long_ones() {
    let laws = "(declare-datatype Word ((end) (letter (first Int) (rest Word))))
        (define-fun-rec join ((u Word) (v Word)) Word (ite (= u end) v (letter (first u) (join (rest u) v))))
        (define-fun-rec flip ((u Word)) Word (ite (= u end) end (join (flip (rest u)) (letter (first u) end))))
        (define-fun-rec onto ((u Word) (v Word)) Word (ite (= u end) v (onto (rest u) (letter (first u) v))))
        (assert (forall ((u Word) (v Word) (w Word)) (= (join (join u v) w) (join u (join v w)))))
        (assert (forall ((u Word) (v Word)) (= (flip (join u v)) (join (flip v) (flip u)))))
        (assert (forall ((u Word) (v Word)) (= (onto u v) (join (flip u) v))))
        (assert (forall ((u Word)) (= (join u end) u)))";
    for twice in ["(flip (flip u))", "(onto (onto u end) end)"] {
        let script = format!("{laws} (assert (not (forall ((u Word)) (= {twice} u))))");
        assert_eq!(answered(&script), ("unsat".to_owned(), vec!["instantiation"]), "{twice}");
    }
}
