//! Which constants are versions of one variable, and in which order. Names say nothing: the evidence is
//! the equations that a formula may rely on, whether they come as cases, implications or `ite`.

use std::cmp::Reverse;
use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use crate::rules::is_constant;
use crate::term::{Map, Op, OrderedMap, OrderedSet, Set, TermId, Terms};

/// The versions of one variable, the earliest first.
pub type Lineage = Vec<TermId>;

/// A case that leaves a variable as it is says more than one that computes with it.
const UNCHANGED: usize = 3;

/// The evidence that two constants are neighbours.
#[derive(Default)]
struct Link {
    weight: usize,
    /// The later of the two, where an equation computes it from the other.
    later: Option<TermId>,
    conjuncts: Vec<TermId>,
    /// The way down to the earlier one in the term that the later one equals, hashed.
    place: u64,
}

#[derive(Default)]
struct Links(OrderedMap<(TermId, TermId), Link>);

impl Links {
    fn add(
        &mut self,
        conjunct: TermId,
        (a, b): (TermId, TermId),
        weight: usize,
        later: Option<TermId>,
        place: u64,
    ) {
        if a != b {
            let link = self.0.entry((a.min(b), a.max(b))).or_default();
            (link.weight, link.later) = (link.weight + weight, link.later.or(later));
            link.conjuncts.push(conjunct);
            link.place = link.place.wrapping_add(place);
        }
    }

    fn between(&self, pair: &[TermId]) -> &Link {
        &self.0[&(pair[0].min(pair[1]), pair[0].max(pair[1]))]
    }

    /// Reads the equations of a conjunct that are not under a negation.
    fn read(&mut self, t: &Terms, conjunct: TermId) {
        let (mut stack, mut seen) = (vec![(conjunct, true, 1)], Set::default());
        while let Some((formula, holds, copies)) = stack.pop() {
            match (t.op(formula), t.args(formula)) {
                (Op::Eq, &[a, b]) if copy(t, formula).is_some() => {
                    // The case in which most variables are copied is the one that stands still.
                    let is_a_case = holds && formula != conjunct;
                    is_a_case.then(|| self.add(conjunct, (a, b), UNCHANGED + copies, None, 0));
                }
                _ if !seen.insert((formula, holds)) => {}
                (Op::Not, &[inner]) => stack.push((inner, !holds, copies)),
                (Op::And | Op::Or, parts) => {
                    let copies = parts.iter().filter(|&&part| copy(t, part).is_some()).count();
                    stack.extend(parts.iter().map(|&part| (part, holds, copies)));
                }
                (Op::Implies, &[premise, conclusion]) => {
                    stack.extend([(premise, !holds, 1), (conclusion, holds, 1)])
                }
                (Op::Ite, &[_, yes, no]) => stack.extend([(yes, holds, 1), (no, holds, 1)]),
                (Op::Eq, &[new, value] | &[value, new]) if holds && is_constant(t, new) => {
                    self.read_update(t, conjunct, new, value)
                }
                _ => {}
            }
        }
    }

    fn read_update(&mut self, t: &Terms, conjunct: TermId, new: TermId, value: TermId) {
        let (mut stack, mut seen) = (vec![(value, UNCHANGED, 0)], Set::default());
        while let Some((term, weight, place)) = stack.pop() {
            let below = |at: usize| FxBuildHasher.hash_one((place, t.op(term), t.sort(term), at));
            match (t.op(term), t.args(term)) {
                _ if t.sort(term) != t.sort(new) || !seen.insert((term, weight)) => {}
                _ if is_constant(t, term) => {
                    self.add(conjunct, (term, new), weight, Some(new), place)
                }
                (Op::Ite, &[_, yes, no]) => {
                    stack.extend([(yes, weight, below(1)), (no, weight, below(2))])
                }
                (Op::Lambda, &[_, body]) => {
                    let cells = t.post_order(&[body], |part| !t.is_closed(part)).into_iter();
                    stack.extend(
                        cells
                            .filter(|&cell| t.op(cell) == Op::Select)
                            .map(|cell| (t.args(cell)[0], 1, below(0))),
                    );
                }
                (Op::Select | Op::App(_) | Op::Count, _) => {}
                (_, args) => {
                    stack.extend(args.iter().zip(0..).map(|(&arg, at)| (arg, 1, below(at))))
                }
            }
        }
    }

    /// Paths through the heaviest links.
    fn paths(&self, t: &Terms, conjuncts: &OrderedSet<TermId>) -> Vec<Lineage> {
        let mut links: Vec<(&(TermId, TermId), &Link)> = self.0.iter().collect();
        // An input that a step copies has no other link, and is not what the start or the goal speaks of.
        let linking: Set<&TermId> = self.0.values().flat_map(|link| &link.conjuncts).collect();
        let others = Vec::from_iter(
            conjuncts.iter().filter(|conjunct| !linking.contains(conjunct)).copied(),
        );
        let mut uses: Map<TermId, usize> =
            t.post_order(&others, |_| true).into_iter().map(|term| (term, 1)).collect();
        self.0.keys().flat_map(|&(a, b)| [a, b]).for_each(|end| *uses.entry(end).or_default() += 2);
        // A first version stands in its equation where the later ones stand in theirs.
        let computed: Set<TermId> = self.0.values().filter_map(|link| link.later).collect();
        let inner = links.iter().filter(|((a, b), _)| computed.contains(a) && computed.contains(b));
        let places: Set<u64> = inner.map(|(_, link)| link.place).collect();
        links.sort_by_key(|((a, b), link)| {
            Reverse((link.weight, places.contains(&link.place), uses[a].min(uses[b])))
        });
        let mut neighbours: OrderedMap<TermId, Vec<TermId>> = OrderedMap::default();
        // The other end of the path that a constant ends, and which side of it is taken.
        let (mut ends, mut taken) = (Map::<TermId, TermId>::default(), Set::default());
        for (&(a, b), link) in links {
            let far = [a, b].map(|end| *ends.get(&end).unwrap_or(&end));
            let sides = link.later.map(|later| [(a, a == later), (b, b == later)]);
            let is_full = |end: &TermId| neighbours.get(end).is_some_and(|own| own.len() == 2);
            if [a, b].iter().any(is_full)
                || far[0] == b
                || sides.iter().flatten().any(|side| taken.contains(side))
            {
                continue;
            }
            taken.extend(sides.into_iter().flatten());
            ends.extend([(far[0], far[1]), (far[1], far[0])]);
            neighbours.entry(a).or_default().push(b);
            neighbours.entry(b).or_default().push(a);
        }
        let starts = neighbours.iter().filter(|&(&end, own)| own.len() == 1 && end < ends[&end]);
        let walk = |(&start, _): (&TermId, _)| {
            let mut path = vec![start];
            while let Some(&next) = neighbours[&path[path.len() - 1]]
                .iter()
                .find(|&&next| path.len() < 2 || next != path[path.len() - 2])
            {
                path.push(next);
            }
            path
        };
        starts.map(walk).collect()
    }

    /// Drops an end that is only copied to or from, in the very step that makes its neighbour.
    fn without_inputs<'p>(&self, t: &Terms, mut path: &'p [TermId]) -> &'p [TermId] {
        let constants = |pair: &[TermId]| -> Set<TermId> {
            t.post_order(&self.between(pair).conjuncts, |_| true)
                .into_iter()
                .filter(|&term| is_constant(t, term))
                .collect()
        };
        let shared = |triple: &[TermId]| {
            constants(&triple[..2]).intersection(&constants(&triple[1..])).count()
        };
        if path.len() > 4 {
            let usual = shared(&path[1..4]).max(shared(&path[path.len() - 4..path.len() - 1]));
            let is_input = |end: &[TermId], triple: &[TermId]| {
                self.between(end).later.is_none() && shared(triple) > usual
            };
            let last = path.len()
                - usize::from(is_input(&path[path.len() - 2..], &path[path.len() - 3..]));
            path = &path[usize::from(is_input(&path[..2], &path[..3]))..last];
        }
        path
    }

    /// Cuts a path at the links that are much lighter than most, which only tie its ends to something else.
    fn without_strays(&self, path: &[TermId]) -> Vec<Lineage> {
        let weights: Vec<usize> = path.windows(2).map(|pair| self.between(pair).weight).collect();
        let mut sorted = weights.clone();
        sorted.sort_unstable();
        let least = if sorted[sorted.len() / 2] > UNCHANGED { UNCHANGED } else { 0 };
        let mut pieces = vec![vec![path[0]]];
        for (&version, weight) in path[1..].iter().zip(weights) {
            match pieces.last_mut().filter(|_| weight >= least) {
                Some(piece) => piece.push(version),
                None => pieces.push(vec![version]),
            }
        }
        pieces
    }

    /// Positive if the equations run along a path, and negative if against it.
    fn direction(&self, path: &[TermId]) -> isize {
        path.windows(2)
            .filter_map(|pair| Some(if self.between(pair).later? == pair[1] { 1 } else { -1 }))
            .sum()
    }
}

/// The sides of an equation between two constants.
pub fn copy(t: &Terms, formula: TermId) -> Option<(TermId, TermId)> {
    match (t.op(formula), t.args(formula)) {
        (Op::Eq, &[a, b]) if is_constant(t, a) && is_constant(t, b) => Some((a, b)),
        _ => None,
    }
}

/// The variables that have at least three versions.
pub fn lineages(t: &Terms, conjuncts: &OrderedSet<TermId>) -> Vec<Lineage> {
    let mut links = Links::default();
    conjuncts.iter().for_each(|&conjunct| links.read(t, conjunct));
    let pieces = links.paths(t, conjuncts).into_iter().flat_map(|path| links.without_strays(&path));
    let pieces = pieces.map(|path| links.without_inputs(t, &path).to_vec());
    let (mut found, only_copied): (Vec<Lineage>, Vec<Lineage>) =
        pieces.filter(|path| path.len() > 2).partition(|path| links.direction(path) != 0);
    found.iter_mut().filter(|path| links.direction(path) < 0).for_each(|path| path.reverse());
    // A variable that is only copied or set runs the way that the others do.
    let times: Map<TermId, usize> =
        found.iter().flat_map(|path| path.iter().copied().zip(0..)).collect();
    let time = |pair: &[TermId]| {
        t.post_order(&links.between(pair).conjuncts, |_| true)
            .iter()
            .filter_map(|term| times.get(term))
            .max()
            .copied()
    };
    for mut path in only_copied {
        if let (Some(first), Some(last)) = (time(&path[..2]), time(&path[path.len() - 2..]))
            && first != last
        {
            if first > last {
                path.reverse();
            }
            found.push(path);
        }
    }
    found
}
