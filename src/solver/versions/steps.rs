//! Sorts the conjuncts of a problem into a start, steps and a goal. Any sorting is sound; a good one
//! leaves nothing alive between two steps but the current versions and what never changes.

use super::lineage::Lineage;
use crate::rules::{alternatives, is_constant};
use crate::term::{Map, Op, OrderedMap, OrderedSet, Set, TermId, Terms};
use crate::tuning::LONGEST_STEP_OF_VERSIONS;

/// What the problem denies of the state after so many steps.
pub struct Goal {
    pub cut: usize,
    pub formulas: Vec<TermId>,
}

pub struct Stages {
    /// The conjuncts that speak of no version.
    pub background: Vec<TermId>,
    /// At 0 those about the first versions, and then those of each step.
    pub steps: Vec<Vec<TermId>>,
    /// The conjuncts that are to be contradicted, and the cases that they come to.
    pub target: Vec<TermId>,
    pub goals: Vec<Goal>,
    /// The conjuncts that tie distant steps together. No proof uses them.
    pub strays: Vec<TermId>,
    /// The step that makes each version.
    pub births: Map<TermId, usize>,
    /// The constants that are no version, and belong to no one step.
    pub globals: OrderedSet<TermId>,
}

/// A conjunct, or one case of a disjunction that reaches across the steps.
struct Part {
    formula: TermId,
    versions: Vec<TermId>,
    others: Vec<TermId>,
}

/// The number of a variable, and the position of a version among that variable's.
type Places = Map<TermId, (usize, usize)>;

impl Part {
    fn new(t: &Terms, formula: TermId, places: &Places) -> Part {
        let constants =
            t.post_order(&[formula], |_| true).into_iter().filter(|&term| is_constant(t, term));
        let (versions, others) = constants.partition(|constant| places.contains_key(constant));
        Part { formula, versions, others }
    }
}

/// Whether some of the versions of one variable lie farther apart than one step is likely to reach.
fn reach_across<'a>(
    versions: impl IntoIterator<Item = &'a TermId>,
    places: &Places,
    lineages: &[Lineage],
) -> bool {
    let mut spans: Map<usize, (usize, usize)> = Map::default();
    versions.into_iter().any(|version| {
        let (variable, at) = places[version];
        let span = spans.entry(variable).or_insert((at, at));
        *span = (span.0.min(at), span.1.max(at));
        span.1 - span.0 > (lineages[variable].len() / 4).clamp(1, LONGEST_STEP_OF_VERSIONS)
    })
}

struct Group {
    parts: Vec<usize>,
    reads: OrderedSet<TermId>,
    writes: OrderedSet<TermId>,
}

pub fn stages(
    t: &mut Terms,
    conjuncts: &OrderedSet<TermId>,
    lineages: &[Lineage],
) -> Option<Stages> {
    [Asides::Joined, Asides::Apart].into_iter().find_map(|how| sorted(t, conjuncts, lineages, how))
}

/// What becomes of a conjunct that defines no version, and speaks of one step and of something beyond it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Asides {
    /// It may be a guard that a proof needs, but it may also tie the steps in a circle.
    Joined,
    Apart,
}

fn sorted(
    t: &mut Terms,
    conjuncts: &OrderedSet<TermId>,
    lineages: &[Lineage],
    asides: Asides,
) -> Option<Stages> {
    let places: Places = lineages
        .iter()
        .zip(0..)
        .flat_map(|(own, variable)| {
            own.iter().zip(0..).map(move |(&version, at)| (version, (variable, at)))
        })
        .collect();
    let mut parts: Vec<Part> =
        conjuncts.iter().map(|&conjunct| Part::new(t, conjunct, &places)).collect();
    let is_wide = |part: &Part| {
        reach_across(
            part.versions.iter().filter(|version| places[version].1 > 0),
            &places,
            lineages,
        )
    };
    let wide = parts
        .iter()
        .position(|part| is_wide(part) && alternatives(t, part.formula).len() > 2)
        .map(|at| parts.remove(at).formula);
    let cases: Vec<Part> = wide
        .map_or(Vec::new(), |wide| alternatives(t, wide))
        .into_iter()
        .map(|case| Part::new(t, case, &places))
        .collect();
    let is_final = |version: &TermId| {
        places[version].1 == 0 || lineages[places[version].0].last() == Some(version)
    };
    let is_written = |part: &Part, version: &TermId| {
        let (variable, at) = places[version];
        let defines = |own: TermId| t.op(own) == Op::Eq && t.args(own).contains(version);
        at > 0
            && part.versions.contains(&lineages[variable][at - 1])
            && (asides == Asides::Joined
                || t.post_order(&[part.formula], |_| true).into_iter().any(defines))
    };
    let writes: Vec<Vec<TermId>> = parts
        .iter()
        .map(|part| {
            part.versions.iter().copied().filter(|version| is_written(part, version)).collect()
        })
        .collect();
    let writers = parts.iter().zip(&writes).filter(|(_, writes)| !writes.is_empty());
    let inputs: Set<TermId> = writers.flat_map(|(part, _)| &part.others).copied().collect();
    let mut company: OrderedMap<TermId, Vec<TermId>> = OrderedMap::default();
    for (at, part) in parts.iter().chain(&cases).enumerate() {
        // A side condition on the input of a distant step does not make that last.
        let is_aside =
            writes.get(at).is_some_and(Vec::is_empty) && !part.versions.iter().all(is_final);
        for &other in &part.others {
            company
                .entry(other)
                .or_default()
                .extend(part.versions.iter().filter(|_| !(is_aside && inputs.contains(&other))));
        }
    }
    let globals: OrderedSet<TermId> = company
        .iter()
        .filter(|(_, versions)| reach_across(*versions, &places, lineages))
        .map(|(&other, _)| other)
        .collect();
    let (groups, strays) = groups(&parts, &writes, &globals, asides);
    let strays = strays.into_iter().map(|at| parts[at].formula).collect();
    let births = births(&groups, lineages)?;
    let last = births.values().copied().max()?;
    let latest = |versions: &mut dyn Iterator<Item = &TermId>| {
        versions.map(|version| births[version]).max().unwrap_or(0)
    };
    // The goal comes after the last step.
    let (mut steps, mut levels) = (vec![Vec::new(); last + 2], Map::default());
    for group in &groups {
        let level = latest(&mut group.writes.iter().chain(&group.reads));
        let is_goal = wide.is_none()
            && level > 0
            && group.writes.is_empty()
            && group.reads.iter().all(is_final);
        let level = if is_goal { last + 1 } else { level };
        for part in group.parts.iter().map(|&at| &parts[at]) {
            steps[level].push(part.formula);
            levels.extend(
                part.others
                    .iter()
                    .filter(|other| !globals.contains(*other))
                    .map(|&local| (local, level)),
            );
        }
    }
    let mut background = Vec::new();
    for part in parts.iter().filter(|part| part.versions.is_empty()) {
        match part.others.iter().filter_map(|other| levels.get(other)).max() {
            Some(&level) if level > 0 => steps[level].push(part.formula),
            _ => background.push(part.formula),
        }
    }
    let is_lasting = |other: &&TermId| {
        levels.get(*other).map_or(company[*other].is_empty(), |&level| level == 0)
    };
    let lasting = parts
        .iter()
        .filter(|part| background.contains(&part.formula) || steps[0].contains(&part.formula));
    let globals = globals
        .iter()
        .chain(lasting.flat_map(|part| &part.others).filter(is_lasting))
        .copied()
        .collect();
    let target = wide.map_or(steps.pop()?, |wide| vec![wide]);
    let mut goals: Vec<Goal> = cases
        .iter()
        .map(|case| Goal { cut: latest(&mut case.versions.iter()), formulas: vec![case.formula] })
        .collect();
    goals.extend(wide.is_none().then(|| Goal { cut: last, formulas: target.clone() }));
    goals.sort_by_key(|goal| goal.cut);
    (!target.is_empty()).then_some(Stages {
        background,
        steps,
        target,
        goals,
        strays,
        births,
        globals,
    })
}

/// Joins the conjuncts that make a version if they share that or a local constant. Each other conjunct
/// with a version joins the group that it shares a local constant with, unless it is a stray.
fn groups(
    parts: &[Part],
    writes: &[Vec<TermId>],
    globals: &OrderedSet<TermId>,
    asides: Asides,
) -> (Vec<Group>, Vec<usize>) {
    let ties = |at: usize| {
        writes[at]
            .iter()
            .chain(parts[at].others.iter().filter(|other| !globals.contains(*other)))
            .copied()
    };
    let (writers, others): (Vec<usize>, Vec<usize>) = (0..parts.len())
        .filter(|&at| !parts[at].versions.is_empty())
        .partition(|&at| !writes[at].is_empty());
    let mut groups = connected(&writers, &ties);
    let (mut owners, mut strays, mut loose) = (Map::default(), Vec::new(), Vec::new());
    for (number, group) in groups.iter().enumerate() {
        owners.extend(group.iter().flat_map(|&at| ties(at)).map(|tie| (tie, number)));
    }
    for at in others {
        let touched: OrderedSet<usize> =
            ties(at).filter_map(|tie| owners.get(&tie).copied()).collect();
        let is_at_home = |group: &[usize], version: &TermId| {
            !owners.contains_key(version)
                || group.iter().any(|&own| parts[own].versions.contains(version))
        };
        let belongs = |group: &[usize]| {
            let mut versions = parts[at].versions.iter();
            match asides {
                Asides::Joined => versions.any(|version| is_at_home(group, version)),
                Asides::Apart => versions.all(|version| is_at_home(group, version)),
            }
        };
        match touched.first() {
            None => loose.push(at),
            Some(&number) if touched.len() == 1 && belongs(&groups[number]) => {
                groups[number].push(at)
            }
            _ => strays.push(at),
        }
    }
    groups.extend(connected(&loose, &ties));
    let group = |members: Vec<usize>| {
        let writes: OrderedSet<TermId> =
            members.iter().flat_map(|&at| &writes[at]).copied().collect();
        let reads = members
            .iter()
            .flat_map(|&at| &parts[at].versions)
            .filter(|version| !writes.contains(*version))
            .copied()
            .collect();
        Group { parts: members, reads, writes }
    };
    (groups.into_iter().map(group).collect(), strays)
}

/// The classes of members that are connected by ties.
fn connected<Ties: Iterator<Item = TermId>>(
    members: &[usize],
    ties: &impl Fn(usize) -> Ties,
) -> Vec<Vec<usize>> {
    let (mut holders, mut seen, mut classes) =
        (Map::<TermId, Vec<usize>>::default(), Set::default(), Vec::new());
    members
        .iter()
        .for_each(|&at| ties(at).for_each(|tie| holders.entry(tie).or_default().push(at)));
    for &first in members {
        let (mut class, mut stack) = (Vec::new(), vec![first]);
        while let Some(at) = stack.pop() {
            if seen.insert(at) {
                class.push(at);
                stack.extend(ties(at).filter_map(|tie| holders.remove(&tie)).flatten());
            }
        }
        classes.extend((!class.is_empty()).then_some(class));
    }
    classes
}

/// Each group comes right after the last one that it reads from. `None` if that goes in a circle.
fn births(groups: &[Group], lineages: &[Lineage]) -> Option<Map<TermId, usize>> {
    let (mut readers, mut births) = (Map::<TermId, Vec<usize>>::default(), Map::default());
    for (at, group) in groups.iter().enumerate() {
        group.reads.iter().for_each(|&version| readers.entry(version).or_default().push(at));
    }
    let mut waiting: Vec<usize> = groups.iter().map(|group| group.reads.len()).collect();
    let mut born: std::collections::VecDeque<(TermId, usize)> =
        lineages.iter().map(|own| (own[0], 0)).collect();
    while let Some((version, level)) = born.pop_front() {
        births.insert(version, level);
        for at in readers.remove(&version).into_iter().flatten() {
            waiting[at] -= 1;
            born.extend(
                groups[at]
                    .writes
                    .iter()
                    .filter(|_| waiting[at] == 0)
                    .map(|&next| (next, level + 1)),
            );
        }
    }
    (births.len() == lineages.iter().map(Vec::len).sum::<usize>()).then_some(births)
}
