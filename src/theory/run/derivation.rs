//! From how often each rule is used to a run that uses them so. Whatever is used often is used in
//! pumps, so the run stays small however large the counts. A word is a tree that only grows left.

use std::collections::VecDeque;
use std::sync::Arc;

use crate::model::{Step, Tree, Value};
use crate::rules::LEAF;
use crate::term::{Int, Map, Set, deep};
use crate::tuning::MOST_NODES;

#[derive(Clone, Debug)]
pub struct Rule {
    pub state: usize,
    pub children: [usize; 2],
    pub label: Value,
    pub count: Int,
}

/// `path` leads from `state` back to it, and is taken `times` times.
struct Pump {
    state: usize,
    path: Vec<Step>,
    times: Int,
    /// Whether the path is one node whose other child has `state` too.
    forks: bool,
}

impl Pump {
    fn above(self, below: Arc<Tree>) -> Arc<Tree> {
        Arc::new(match &self.path[..] {
            // A balanced tree shares its subtrees, and so can be printed as a term.
            [step] if self.forks => Tree::Node(
                step.label.clone(),
                below,
                balanced(step, self.times - 1, &mut Map::default()),
            ),
            _ => Tree::Pump { path: self.path, times: self.times, below },
        })
    }
}

/// So many copies of a step's node, with its sibling at every leaf.
fn balanced(step: &Step, nodes: Int, known: &mut Map<Int, Arc<Tree>>) -> Arc<Tree> {
    if let Some(tree) = known.get(&nodes).or(nodes.is_zero().then_some(&step.sibling)) {
        return tree.clone();
    }
    let [left, right] =
        [&nodes / 2, (&nodes - 1) / 2].map(|half| deep(|| balanced(step, half, known)));
    known.entry(nodes).or_insert(Arc::new(Tree::Node(step.label.clone(), left, right))).clone()
}

/// How often each rule is used, by its position.
type Usage = Map<usize, Int>;

/// The states that rules lead to from `roots`.
pub fn reachable(
    roots: impl IntoIterator<Item = usize>,
    rules: &[(usize, [usize; 2])],
) -> Set<usize> {
    let mut stack: Vec<usize> = roots.into_iter().collect();
    let mut reached: Set<usize> = stack.iter().copied().collect();
    while let Some(next) = stack.pop() {
        let children =
            rules.iter().filter(|(state, _)| *state == next).flat_map(|(_, children)| *children);
        stack.extend(children.filter(|&child| reached.insert(child)));
    }
    reached
}

/// A tree for `root`. The counts must balance at each state, and `root` must reach every rule.
pub fn derive(mut rules: Vec<Rule>, root: usize) -> Option<Arc<Tree>> {
    let mut pumps: Vec<Pump> = Vec::new();
    while let Some((pump, usage)) = best_pump(&rules) {
        usage.iter().for_each(|(&rule, uses)| rules[rule].count -= uses * &pump.times);
        pumps.push(pump);
    }
    let nodes: Int = rules.iter().map(|rule| &rule.count).sum();
    (nodes <= MOST_NODES.into()).then(|| grow(&mut rules, &mut pumps, &mut Vec::new(), root))?
}

/// A pump that can be taken out while every rule stays in use, made of the most used rules possible.
fn best_pump(rules: &[Rule]) -> Option<(Pump, Usage)> {
    let mut thresholds: Vec<&Int> =
        rules.iter().map(|rule| &rule.count).filter(|count| **count > Int::ONE).collect();
    thresholds.sort_unstable();
    thresholds.dedup();
    thresholds.into_iter().rev().find_map(|threshold| {
        let frequent: Vec<usize> =
            (0..rules.len()).filter(|&rule| rules[rule].count >= *threshold).collect();
        let smallest = smallest_trees(rules, &frequent);
        frequent.iter().find_map(|&first| {
            let state = rules[first].state;
            let (path, usage, last) = cycle(rules, &frequent, &smallest, state)?;
            let times = usage.iter().map(|(&rule, uses)| (&rules[rule].count - 1) / uses).min()?;
            let forks = rules[last].children == [state; 2];
            (times > Int::ZERO).then_some((Pump { state, path, times, forks }, usage))
        })
    })
}

fn add(usage: &mut Usage, more: &Usage) {
    more.iter().for_each(|(&rule, uses)| *usage.entry(rule).or_default() += uses);
}

/// A tree of least height for each state that has one.
fn smallest_trees(rules: &[Rule], allowed: &[usize]) -> Map<usize, (Arc<Tree>, Usage)> {
    let mut trees = Map::from_iter([(LEAF, (Arc::new(Tree::Empty), Usage::default()))]);
    loop {
        let mut taller = Map::default();
        for &rule in allowed.iter().filter(|&&rule| !trees.contains_key(&rules[rule].state)) {
            let [Some(left), Some(right)] = rules[rule].children.map(|child| trees.get(&child))
            else {
                continue;
            };
            let mut usage = Usage::from_iter([(rule, Int::ONE)]);
            [left, right].into_iter().for_each(|(_, below)| add(&mut usage, below));
            let tree = Tree::Node(rules[rule].label.clone(), left.0.clone(), right.0.clone());
            taller.entry(rules[rule].state).or_insert((Arc::new(tree), usage));
        }
        if taller.is_empty() {
            return trees;
        }
        trees.extend(taller);
    }
}

/// A shortest path from a state back to itself, with a smallest tree beside each step, and its
/// last rule.
fn cycle(
    rules: &[Rule],
    allowed: &[usize],
    smallest: &Map<usize, (Arc<Tree>, Usage)>,
    start: usize,
) -> Option<(Vec<Step>, Usage, usize)> {
    let (mut entered, mut queue): (Map<usize, (usize, usize)>, _) =
        (Map::default(), VecDeque::from([start]));
    while !entered.contains_key(&start) {
        let state = queue.pop_front()?;
        for &rule in allowed.iter().filter(|&&rule| rules[rule].state == state) {
            for side in (0..2).filter(|side| smallest.contains_key(&rules[rule].children[1 - side]))
            {
                entered.entry(rules[rule].children[side]).or_insert_with(|| {
                    queue.push_back(rules[rule].children[side]);
                    (rule, side)
                });
            }
        }
    }
    let (mut path, mut usage, mut state) = (Vec::new(), Usage::default(), start);
    while path.is_empty() || state != start {
        let (rule, side) = entered[&state];
        let (sibling, beside) = &smallest[&rules[rule].children[1 - side]];
        add(&mut usage, beside);
        *usage.entry(rule).or_default() += 1;
        path.push(Step {
            label: rules[rule].label.clone(),
            descends_left: side == 0,
            sibling: sibling.clone(),
        });
        state = rules[rule].state;
    }
    path.reverse();
    Some((path, usage, entered[&start].0))
}

/// Grows the tree for `state` from the top. Any rule will do that leaves the unused ones within reach
/// of the children still `waiting`.
fn grow(
    rules: &mut [Rule],
    pumps: &mut Vec<Pump>,
    waiting: &mut Vec<usize>,
    state: usize,
) -> Option<Arc<Tree>> {
    if state == LEAF {
        return Some(Arc::new(Tree::Empty));
    }
    let own: Vec<Pump> = pumps.extract_if(.., |pump| pump.state == state).collect();
    let chosen = (0..rules.len())
        .filter(|&rule| rules[rule].state == state && rules[rule].count > Int::ZERO)
        .find(|&rule| {
            let unused =
                rules.iter().enumerate().filter(|(at, other)| other.count > Int::from(*at == rule));
            let unused: Vec<(usize, [usize; 2])> =
                unused.map(|(_, other)| (other.state, other.children)).collect();
            let reached = reachable(waiting.iter().copied().chain(rules[rule].children), &unused);
            unused.iter().all(|(state, _)| reached.contains(state))
        })?;
    rules[chosen].count -= 1;
    let [left, right] = rules[chosen].children;
    waiting.push(right);
    let left = deep(|| grow(rules, pumps, waiting, left))?;
    waiting.pop();
    let right = deep(|| grow(rules, pumps, waiting, right))?;
    let node = Arc::new(Tree::Node(rules[chosen].label.clone(), left, right));
    Some(own.into_iter().fold(node, |below, pump| pump.above(below)))
}
