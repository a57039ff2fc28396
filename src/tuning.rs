//! The numbers that steer the search, each with its reason. None has a say in whether an answer is
//! right: a bad value costs time, or an answer. Effort is in the engine's resource units, which do not
//! depend on the clock.

use std::time::Duration;

macro_rules! table {
    ($($name:ident: $type:ty = $value:expr, $reason:literal;)*) => {
        $(#[doc = $reason] pub const $name: $type = $value;)*
    };
}

// Sequences and shifts.
table! {
    MOST_BOUNDS: usize = 32, "Linear bounds that one question about a guard may use; elimination is exponential.";
    MOST_BOUNDS_OF_A_TERM: usize = 6, "Asserted bounds kept for one term, and terms in one such bound.";
    MOST_PRUNING_STEPS: usize = 2000, "A shared subterm is pruned once for each context, which can be exponential.";
    MOST_PIECES: usize = 400, "A form that falls into more pieces keeps its shifts.";
    LONGEST_LITERAL: u32 = 64, "Sequences of a known length up to this are compared cell by cell.";
    LONGEST_CROSSING: usize = 4, "A total is carried across at most so many equations in a row, since cycles never end.";
    MOST_CROSSINGS: usize = 200, "Totals carried across shifted equations, or made from recurrences; each costs pricing a dimension.";
    MOST_COMPARED_IMAGES: usize = 3, "An image without repeats is compared with so many others; each pair names two points.";
    MOST_FURTHER_LAWS: usize = 8, "Of one kind, in the search that states them; each brings totals or points.";
    MOST_COMPARED_SUMS: usize = 6, "A sum of reals is compared with so many earlier ones; each pair costs four universals.";
}

// Recursion.
table! {
    MOST_GUESSES: usize = 6, "Closed forms that are tried for one definition; each costs a query.";
    MOST_CASES_OF_A_STEP: usize = 16, "A body with more cases than this is not worth a guess.";
    PROOF_ROUNDS: usize = 24, "Rounds for confirming one closed form; a right one takes a few.";
    PROOF_EFFORT: u32 = 300_000, "The engine's effort in each of them.";
    LEMMA_EFFORT: u64 = 1_000_000, "For proving one lemma; a right one takes a few rounds.";
    MOST_MEASURES: usize = 6, "Measures of one function's result about which lemmas are guessed.";
    MOST_LEMMA_INSTANCES: usize = 60, "Calls at which lemmas are used for one question; an instance may bring more.";
    MOST_GOAL_WITNESSES: usize = 12, "Universals of a goal that get a witness at which lemmas are used.";
    MOST_INDUCTION_INDICES: usize = 2, "Indices that an induction is tried along; each costs two searches.";
    MOST_FOLDS: usize = 5, "Folds that are compared in pairs.";
    MOST_FOLD_STATES: usize = 8, "A step over so many states is read as three automata, whose product is small.";
    MOST_COMPUTED_CALLS: usize = 50_000, "Calls on values that lowering computes; a small term can stand for any number of them.";
    MOST_EAGER_UNFOLDINGS: usize = 1000, "Calls on literals that are unfolded at once; a long chain waits for a candidate.";
}

// Lowering.
table! {
    WIDEST_FLATTENED: usize = 32, "A wider connective is not copied into its parent, which keeps chains linear.";
    LONGEST_FLATTENED: usize = 48, "A longer sum stays one monomial inside others, which keeps chains linear.";
    SMALL_SORT: usize = 8, "Binders over a sort with at most so many values are written out.";
    MOST_VARIABLES_WRITTEN_OUT: usize = 4, "Writing out is exponential in the variables in scope.";
    MOST_RESHAPINGS: usize = 2000, "Splitting a universal with shared parts can take exponentially many steps.";
    SHORT_RANGE: u32 = 4, "A total over at most so many cells is written out.";
    FEW_LITERALS: usize = 8, "More literals are taken out of a total all at once; one by one is quadratic.";
    LONGEST_STEP: i64 = 3, "Bounds at most so far apart are tied by the summands between them.";
    MOST_READS_OVER_WRITES: usize = 2000, "Writes times reads above which chains of writes are named.";
    SHORT_CHAIN: usize = 8, "Chains of at most so many writes are never worth naming.";
    MOST_WRITES_SKIPPED: usize = 200, "A read is taken past at most so many writes, so that lowering stays linear.";
    NARROWEST_NUMBER: u32 = 9, "Words this wide that are read as numbers become integers; narrower ones have few bits.";
    NARROWEST_WIDE_WORD: u32 = 65, "Words this wide become integers whenever no operator needs their bits.";
}

// Relations and tables.
table! {
    MOST_ROWS: usize = 1 << 16, "A relation is written out in at most so many rows.";
    MOST_EDGES_CLOSED: usize = 100, "Writing out a transitive closure is cubic in the edges.";
    MOST_DISTINCT_WITNESSES: usize = 8, "A set with at least so many members, or fewer, gets a variable for each.";
    MOST_COPIES_FOLDED: usize = 64, "A fold is written out over at most so many copies of one element.";
    FEW_COPIES_FOLDED: usize = 3, "In a small model, a bag that is folded has so many copies of a row at most.";
    MOST_NESTED_LISTS: usize = 2, "In a small model, collections are written out within so many others.";
    MOST_COMPARED: usize = 6, "So many totals, images or closures are compared in pairs.";
    MOST_ALIGNMENTS: usize = 6, "A table that is joined with itself is matched with its copies in so many ways.";
}

// Universals and domains.
table! {
    NAMED_OUTRIGHT: usize = 16, "A sort with at most so many values has them all named.";
    LONGEST_PERIOD: u32 = 64, "Regions are split by remainders up to this period; each lane is a total.";
    EAGER_INSTANCES: usize = 200, "So many instances cost less than the rounds that they save.";
    BATCH: usize = 60, "Instances of one universal over several variables in one round.";
    SMALL_CLASS: usize = 3, "So many points with one value all get the instance that one of them needs.";
    MOST_IRREGULAR_TUPLES: usize = 20_000, "Tuples looked at in one round for a universal outside the fragment.";
    ROUNDS_OF_OWN_READS: usize = 3, "At first only the reads of writes that the engine has seen are unfolded.";
    EAGER_KEYS: usize = 60, "Up to so many keys of images are named at the start.";
}

// Totals.
table! {
    EAGER_TRANSFERS: usize = 24, "With more universals, sums are carried across only after a conflict.";
    MOST_LASTING: usize = 2000, "Inequalities remembered beyond their scope.";
    MOST_SLICES: usize = 400, "With more summands, equal slices are left to pricing.";
    PLAIN_WEIGHT: u32 = 2, "What a coefficient costs in a lemma.";
    REGION_WEIGHT: u32 = 3, "More for the size of a region, which depends on the order of cuts.";
    MOST_PREMISES: usize = 24, "A witness is held to all universals if they are so few, and else to a core.";
    MOST_PREMISE_INSTANCES: usize = 400, "Instances of one universal over several variables that constrain a point.";
    SEEDS_PER_REGION: usize = 8, "Named points tried as generators, which costs no query.";
    WALKS: usize = 2, "Recent generators from which a local search starts before the engine is asked.";
    SURVEY_FROM: usize = 12, "The size of a pool at which the neighbours of its best point are first added.";
    MOST_CARRIED_OVER: usize = 300, "Generators tried again in a round whose parameters differ.";
    MOST_CURVED_POINTS: usize = 100, "Generators added for one question about summands that multiply cells.";
    MANY_TOTALS: usize = 24, "From so many in one domain, a combination or a longer inequality is guessed first.";
    MOST_LIFTINGS: usize = 3, "Guesses of such an inequality; each costs a query.";
    PIVOT_PATIENCE: usize = 40, "Pivots without progress before Bland's rule, which is slow but cannot cycle.";
    COMBINATION_EFFORT: u32 = 400_000, "For one attempt at an integer combination of generators.";
    MOST_CASES: usize = 6, "With more atoms in the summands, only all points together are counted.";
    MOST_LISTED: usize = 24, "Further points looked for before giving up on listing them all.";
    DRIFT: usize = 3, "Lemmas with parameters between two attempts to hold those still.";
    MOST_DRIFT: usize = 27, "After so many such lemmas, no more points are named for that.";
    LINEAR_PATIENCE: usize = 12, "After so many lemmas the linear ones seem not to be ending.";
    FEW_COPIES: u32 = 3, "A denied star is refuted by so many copies of a summand and one more.";
    SMALL_ENTRY: i32 = 5, "The small summands of a star are looked for among entries up to this size.";
    MOST_SMALL_VECTORS: usize = 150, "And among so many vectors.";
    STAR_PATIENCE: usize = 6, "Refutations of a star before its lemma may divide, which is hard on the engine.";
}

// Automata.
table! {
    MOST_STATES: usize = 500, "Of an automaton, or of the product of those that read one index or tree.";
    MOST_TRANSITIONS: usize = 10_000, "Likewise. Each is an integer unknown.";
    MOST_ENTRIES: usize = 24, "Indices named because an automaton changes state there.";
}

// Models.
table! {
    MOST_ELEMENTS_NAMED: usize = 256, "The elements before `@U_n` are named up to this number.";
    MOST_IRREGULAR_ATTEMPTS: usize = 4, "Far points named in the hope of a default row that nothing promises.";
    MOST_FAR_ROWS: usize = 16, "Sets or bags of one family that a far point is said to lie outside of.";
    COUNTEREXAMPLE_EFFORT: u32 = 200_000, "For one search for a point at which a default row fails.";
    MOST_NODES: usize = 200_000, "Nodes of a tree or word outside all repetitions.";
    MOST_RUNS: usize = 10_000, "Runs for one block of an image's elements.";
    MOST_SMALL_NUMBERS: usize = 200, "Integers that are wished small for people to read.";
    MOST_MOVES: usize = 24, "Constants changed to mend the last model, beyond one for each new assertion.";
    MOST_READERS: usize = 64, "A constant in more assertions is not changed: evaluating them costs a search.";
    MENDING_EFFORT: u64 = 300_000, "For all evaluations of one attempt to mend the last model.";
}

// The scheduler and its workers. Each worker's share stands in its file, in `solver/workers/`.
table! {
    FIRST_TURN: u64 = 250_000, "What a full share gets in the first round, about a twentieth of a second.";
    FOR_A_NODE: u64 = 100, "More for each term of the problem, so that size alone does not end a turn.";
    FIRST_ROUNDS: usize = 12, "Of a search in its first turn. Most problems take fewer.";
    LEEWAY: u64 = 4, "A search that overruns its turn so many times over within one round is dropped.";
    HANDICAP: u64 = 8, "On a script that suits Z3, the other workers start with their shares divided by this. It halves each round; beside quantifiers, only twice.";
    MOST_THREADS: usize = 16, "There are no more workers to deal out.";
    SIDE_EFFORT: u64 = 10_000_000, "For a search on a variant of the problem, which helps soon or never.";
    SIDE_ROUNDS: usize = 60, "Likewise.";
    MOST_FOR_ROWS: u64 = 200_000_000, "Likewise, for the workers on relations.";
    MOST_FOR_INSTANTIATION: u64 = 1_000_000_000, "Likewise, for the engine on a lowered problem.";
    SMALL_PROBLEM: usize = 300, "Terms. If a problem of so few takes long, its search has often only started badly.";
    MOST_RETRIES: usize = 2, "Of the main search after it has failed. Its next candidate may be one that it can mend.";
    MOST_SEEDS: u32 = 4, "After so many new starts, it is the problem that is hard.";
    SMALL_TREE: u32 = 4, "Levels. Determinising several languages is costly, and a model is usually small.";
    READABLE_EFFORT: u64 = 50_000_000, "For one search for a model that someone will read.";
    READABLE_RANGE: u32 = 4, "Cells of a range in a model that someone will read.";
    SMALL_SORTS: [usize; 4] = [1, 2, 3, 4], "Elements of each declared sort in a small model; nested binders cost a power of that.";
    WEIGHT_BESIDE_CALLS: u32 = 3, "Z3 then applies three universals in a row, and more only as a last resort.";
    FEW_UNIVERSALS: usize = 8, "Among more, most do not matter to the goal.";
}

// The loop.
table! {
    PREFERENCE_EFFORT: u32 = 3_000_000, "For a check under wishes, which are only a shortcut.";
    MOST_IDLE_ROUNDS: usize = 20, "A search whose rounds add nothing for so long is stuck.";
    MOST_ROUNDS_OUTSIDE: usize = 600, "Outside the decided fragments the loop need not end.";
    MOST_LEMMAS_OUTSIDE: usize = 20_000, "Likewise, in one turn.";
}

// The evaluator's questions.
table! {
    ORACLE_EFFORT: u32 = 20_000_000, "For one quantified formula that the evaluator cannot sweep.";
    WITNESS_EFFORT: u64 = 10_000_000, "A search for a witness may never end, while the check that asked could.";
}

// Programs.
table! {
    FEWEST_STEPS: usize = 3, "A shorter program has too few paths for facts to pay.";
    MANY_PATHS: usize = 8, "With so many steps that branch, facts pay even if no two steps are alike.";
    VERSIONS_EFFORT: u64 = 4_000_000, "For one breadth of guesses, with the runs that it suggests.";
    LONG_PROGRAM: usize = 32, "With more steps, even lowering the whole program costs more than following it.";
    GLANCE_AT_A_PROGRAM: u64 = 5_000, "For the loop, before a shorter one is followed: its goal may need no invariant.";
    LONGEST_STEP_OF_VERSIONS: usize = 4, "A constant that meets versions farther apart is no input of one step.";
    CUT_EFFORT: u64 = 1_000_000, "For one query about one step.";
    MOST_CASES_APART: usize = 16, "A step with more cases is asked about as a whole.";
    RUN_EFFORT: u64 = 1_000_000, "For the first search for a run through a few steps.";
    MOST_NUMBERS: usize = 16, "Totals and scalars among which relations are guessed.";
    MOST_SUMMED: usize = 6, "Among so few, each is also compared with each sum of two others.";
    MOST_GOAL_VARIABLES: usize = 4, "A goal with more constants of its own is too costly a universal.";
    MOST_CELLS: usize = 8, "Collections over one sort whose cells are related.";
    MOST_CONDITIONS: usize = 14, "Conditions of a program between which implications are guessed.";
    MOST_ODD_STEPS: usize = 4, "Steps that are like no other are suspects, if they are so few.";
}

// Scripts that were written for Z3.
table! {
    FEW_QUANTIFIERS: usize = 8, "With so few, lowering them all costs little.";
    BEFORE_RESTART: u64 = 800_000, "Most proofs by matching take less. A longer search has often started badly.";
    RESTART_FOR_A_NODE: u64 = 400, "A small script is restarted sooner: after a glance, and so much for each term.";
    SHORT_RESTARTS: u32 = 4, "In each later turn, before a long one. A search that starts well is often over soon.";
    LONG_TURN: u64 = 8_000_000, "Where Z3 is expected to answer, its first search is not given up sooner. Clients set their limits for it.";
    SECOND_ATTEMPT: u64 = 1_500_000, "What our theories may add to a check that Z3 has given up.";
    GLANCE: u64 = 50_000, "The same where instances may never end: some milliseconds.";
    PROBE: (u64, Duration) = (6_000_000, Duration::from_millis(200)), "A script that allows a check less work or time hardly expects a proof.";
    FAILURES_REMEMBERED: usize = 64, "Clients repeat a failing question a few times.";
    MOST_VARIABLES_WHOLE: usize = 2, "A quantifier with more has too many instances to be given whole.";
    MOST_INSTANCES_OF_A_FACT: usize = 200, "Of one fact of a prelude, in one stage of a second attempt.";
    MOST_INSTANCES_IN_A_GENERATION: usize = 32, "Of one quantifier, so that it leaves some for the rest.";
    MOST_PAIRINGS: usize = 9, "The same where a trigger has several terms, as that of an axiom about any two types has.";
    NORMALISING_ROUNDS: usize = 60, "Of settling guards and instantiating facts; each follows one link of a chain of them.";
    MOST_NORMALISING_STEPS: usize = 50_000, "A prelude's rewrites need not end.";
    MOST_HYPOTHESES: usize = 64, "Calls that are tried as the smaller case of one call in an induction hypothesis.";
    ALGEBRA_EFFORT: u64 = 300_000, "For matching a prelude's identities, in one stage of a second attempt.";
    CANDIDATE_EFFORT: u64 = 2_000_000, "For a candidate that no check has left.";
}

table! {
    PROVING_EFFORT: u64 = 1_000_000, "For each search that is run again to make a proof, beyond what follows.";
    PROVING_FACTOR: u64 = 8, "Times the work of the check itself.";
    LINKING_FACTOR: u64 = 32, "Times the effort of such a search, for making a proof of what it has found.";
    PROVING_ROUNDS: usize = 200, "Of a search with recursive calls, before induction is tried.";
    MOST_PROOF_STEPS: usize = 100_000, "Steps that are made, before an engine's core picks among them.";
    TYING_ROUNDS: usize = 7, "The steps that tie one binder mention those within it.";
    MOST_COMPARED_INSTANCES: usize = 1_000, "To compare a universal with what lowering makes of it.";
    MOST_PAIRED_TOTALS: usize = 16, "Where a proof has not closed, each two of so many may be the same.";
    MOST_PROVED_CALLS: usize = 200, "Z3 takes no interrupt on a long chain of equations, so a longer computation is a hole.";
    INSTANCE_ROUNDS: usize = 30, "Of a proof by the members that a model has. Each may name new ones, for ever.";
    MOST_MEMBERS_TRIED: usize = 20_000, "Rows of a product, or instances of a universal, in one such round.";
    MOST_PROVED_STATES: usize = 40, "Of the patterns on one range together; each is two totals for each cut.";
    MOST_PROVED_CUTS: usize = 8, "Indices up to which the states of a run are counted.";
    MOST_PROVED_CAPS: usize = 8, "Each doubles the steps for its lemma.";
}

// Optimisation.
table! {
    STRIDE_OF_A_RAY: u64 = 1 << 16, "Past this stride, two models are far enough out to show how an objective grows.";
    RAY_EFFORT: u64 = 1_000_000, "For one attempt to prove that it grows for ever.";
    LONGEST_STRIDE_BITS: usize = 4097, "An objective that still improves by so long a number is given up.";
}

// Known sizes.
table! {
    MOST_POINTS: usize = 1024, "A quantifier or total is written out at so many values of one variable at most.";
    MOST_INSTANCES_WRITTEN: usize = 200_000, "And all of them together at so many.";
    MOST_VALUES_OF_A_SORT: usize = 256, "A sort, or the key of a read, with more values is not taken case by case.";
    LONGEST_WORD_WRITTEN: i64 = 128, "Writing out a regular pattern is cubic in the length.";
    MOST_NODES_CLOSED: usize = 32, "Likewise a transitive closure, in the nodes.";
    MOST_WRITING_PASSES: usize = 5, "Each uses the facts of the one before; bounds can tighten for ever.";
    MOST_VALUES_AS_BITS: usize = 128, "A constant with more values stays a number.";
    MOST_PAIRS_OF_CASES: usize = 4096, "An operator on such constants is tabulated at so many arguments at most.";
    PUZZLE_SIZE: u32 = 128, "Where no size is as small, the main search has the first round.";
    SMALL_PUZZLE_SIZE: u32 = 32, "Where a size is greater, it has a glance.";
    MOST_FOR_WRITING: u64 = 30_000_000, "For writing a problem out, or encoding it.";
    EAGERNESS: u64 = 8, "Shares for a problem that is ground once written. Its units are all the engine's, and go by faster.";
    FEWEST_INSTANCES: usize = 8, "With fewer written out beside a huge collection, the problem is no other than it was.";
    FIRST_SLICE: u32 = 20_000, "What each encoding gets at first. The one that suits a problem often needs no more.";
}

// Horn clauses.
table! {
    MOST_INSTANCES_AT_READS: usize = 12, "Of a universal around a total; each is a total of its own.";
    SAMPLING_EFFORT: u32 = 40_000, "For a state, some steps from the start, that refutes a guess.";
    SAMPLED_DEPTHS: [usize; 2] = [2, 4], "Steps after a predicate is first reached.";
    LATEST_SAMPLED: usize = 3, "The states of a predicate that is reached later are too dear to sample.";
    UNROLLING_EFFORT: u64 = 30_000, "For each step of a depth, at first. Showing that a depth has no derivation can be far harder than finding a deeper one.";
    MOST_UNDECIDED_DEPTHS: usize = 8, "Each keeps an engine, and deeper ones are seldom easier.";
    LARGEST_SMALL_WORLD: usize = 6, "Elements of a declared sort, in the first search for a derivation.";
    MOST_CASES_OF_A_CLAUSE: usize = 4096, "Disjunctions of predicates in one body multiply out.";
    MOST_RESOLVENTS: usize = 48, "A predicate that would leave more clauses, and more than it had, stays.";
    LARGEST_RESOLVENT: usize = 2000, "In constraints and steps; nested calls double it at each level.";
    MOST_PATHS_OF_A_CLAUSE: usize = 24, "A clause with more is guessed about as a whole.";
    MOST_STEPS_OF_A_DERIVATION: usize = 100_000, "A tree of calls can be exponential in its depth.";
    MOST_FALSE_DERIVATIONS: usize = 8, "Of one depth, that the sketch allows and the core does not.";
    CHECKING_EFFORT: u64 = 8_000_000, "For the core to confirm what a sketch has led to.";
    SKETCH_EFFORT: u32 = 200_000, "For one question about one clause.";
    CLASSES_IN_SKETCH: usize = 3, "Few countermodels need more kinds of unnamed points, and each is a case split.";
    MOST_SETS_IN_DIAGRAM: usize = 6, "Each one more doubles the regions.";
    SMALL_SAMPLE: i64 = 12, "Equations through large samples have huge coefficients, on which the engine's arithmetic stalls.";
    MOST_NAMED_IN_SKETCH: usize = 10, "Points at which totals are taken apart; each pair may be the same.";
    MOST_PAIRED_IN_SKETCH: usize = 4, "The first points of a total that are also added up two at a time.";
    LONGEST_PEELED_END: i64 = 16, "A range that ends so near a simpler term is taken back to it, cell by cell.";
    MATCHING_ROUNDS: usize = 5, "A chain of facts about one cell may need so many.";
    MOST_MATCHES: usize = 24, "Points for the one variable of a universal, and half as many with each further one.";
    MOST_WORDS: usize = 40, "Of one kind, for one predicate.";
    SPREADING_ROUNDS: usize = 4, "In which words pass from one predicate of a clause to the others.";
    LARGEST_CLAIM: usize = 80, "Subterms; each loop that a wish is carried through may double them.";
    WIDEST_PLAIN_NUMBER: u64 = 1 << 31, "A greater bound is taken for the width of a machine word.";
    MOST_TOTALS: usize = 10, "That are related for one predicate, and twice as many in the widest guess.";
    MOST_IN_TRIPLES: usize = 9, "Among so few numbers, bounds on any three are guessed.";
    MOST_JOINED: usize = 4, "Sequences of which one is guessed to be two others in a row.";
    MOST_GUARDS: usize = 8, "Conditions or ranges under which relations are guessed apart.";
}
