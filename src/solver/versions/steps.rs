//! Sorts the conjuncts of a problem into a start, steps and a goal. Any sorting is sound; a good one
//! leaves nothing alive between two steps but the current versions and what never changes.

use super::lineage::Lineage;
use crate::rules::{alternatives, is_constant};
use crate::term::{Map, OrderedMap, OrderedSet, TermId, Terms};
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

#[derive(Default)]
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
    let mut company: OrderedMap<TermId, Vec<TermId>> = OrderedMap::default();
    for part in parts.iter().chain(&cases) {
        part.others
            .iter()
            .for_each(|&other| company.entry(other).or_default().extend(&part.versions));
    }
    let globals: OrderedSet<TermId> = company
        .iter()
        .filter(|(_, versions)| reach_across(*versions, &places, lineages))
        .map(|(&other, _)| other)
        .collect();
    let groups = groups(&parts, lineages, &places, &globals);
    let births = births(&groups, lineages)?;
    let last = births.values().copied().max()?;
    let latest = |versions: &mut dyn Iterator<Item = &TermId>| {
        versions.map(|version| births[version]).max().unwrap_or(0)
    };
    let is_final = |version: &TermId| {
        places[version].1 == 0 || lineages[places[version].0].last() == Some(version)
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
    (!target.is_empty()).then_some(Stages { background, steps, target, goals, births, globals })
}

/// Joins the conjuncts with a version that share a local constant, or make the same version.
fn groups(
    parts: &[Part],
    lineages: &[Lineage],
    places: &Places,
    globals: &OrderedSet<TermId>,
) -> Vec<Group> {
    let is_written = |part: &Part, version: &TermId| {
        let (variable, at) = places[version];
        at > 0 && part.versions.contains(&lineages[variable][at - 1])
    };
    let ties = |part: &Part| -> Vec<TermId> {
        let written = part.versions.iter().filter(|version| is_written(part, version));
        written
            .chain(part.others.iter().filter(|other| !globals.contains(*other)))
            .copied()
            .collect()
    };
    let (mut holders, mut open) = (Map::<TermId, Vec<usize>>::default(), vec![false; parts.len()]);
    for (at, part) in parts.iter().enumerate().filter(|(_, part)| !part.versions.is_empty()) {
        open[at] = true;
        ties(part).into_iter().for_each(|tie| holders.entry(tie).or_default().push(at));
    }
    let mut groups = Vec::new();
    for first in 0..parts.len() {
        let (mut group, mut stack) = (Group::default(), vec![first]);
        while let Some(at) = stack.pop() {
            if std::mem::take(&mut open[at]) {
                group.parts.push(at);
                for &version in &parts[at].versions {
                    if is_written(&parts[at], &version) {
                        &mut group.writes
                    } else {
                        &mut group.reads
                    }
                    .insert(version);
                }
                stack.extend(ties(&parts[at]).iter().flat_map(|tie| holders.remove(tie)).flatten());
            }
        }
        group.reads.retain(|version| !group.writes.contains(version));
        groups.extend((!group.parts.is_empty()).then_some(group));
    }
    groups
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
