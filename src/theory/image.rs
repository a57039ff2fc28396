//! Images (Maier). The count of a named element is a total, so what is left to do here is to name the
//! right elements: the keys of the named points.

use smallvec::smallvec;

use super::candidate::Point;
use super::domain::{Anchor, Domain, Form};
use super::round::Round;
use crate::budget::Reason;
use crate::lower::{Image, Role, confined};
use crate::rules::{self, Basis};
use crate::scoped::{Members, scoped};
use crate::term::{Int, OrderedSet, Set, SymbolId, TermId};
use crate::tuning::EAGER_KEYS;

/// An image whose elements some form ranges over, with the domains of its points and its elements.
#[derive(Clone, Copy)]
pub struct LiveImage<'a> {
    pub symbol: SymbolId,
    pub image: Image,
    pub points: &'a Domain,
    pub elements: &'a Domain,
}

pub fn live_images<'a>(round: &Round<'a>) -> Vec<LiveImage<'a>> {
    let domains = round.domains;
    let live = |(position, (&symbol, &image)): (usize, (&SymbolId, &Image))| {
        let elements = &domains.all[domains.of_symbol(symbol)?];
        let points = &domains.all[domains.position(Anchor::Variable(Form::Image(position), 0))?];
        Some(LiveImage { symbol, image, points, elements })
    };
    round.facts.images.iter().enumerate().filter_map(live).collect()
}

#[derive(Default)]
pub struct Images {
    stated: Members<(SymbolId, Statement)>,
}
scoped!(Images: stated);

/// What is said of an image once. Totals and universals go by their positions in the kernel.
#[derive(PartialEq, Eq, Hash)]
enum Statement {
    Mass,
    PullBack(usize),
    Bound(usize),
    Split,
}

impl Images {
    /// States the size of each image that is new, and what is known of its elements.
    pub fn prepare(&mut self, round: &mut Round) {
        let images = live_images(round);
        for &LiveImage { symbol, elements, .. } in &images {
            for &total in &elements.totals {
                if self.stated.insert((symbol, Statement::PullBack(total))) {
                    round.learn(|t, facts| facts.pull_back(t, symbol, Some(total)));
                }
            }
            if self.stated.insert((symbol, Statement::Mass)) {
                round.learn(|t, facts| facts.pull_back(t, symbol, None));
            }
        }
        let is_mass =
            |&total: &usize| round.role(round.facts.kernel.totals[total].summand) == Role::Image;
        let counted: Vec<LiveImage> =
            images.into_iter().filter(|live| !live.elements.totals.iter().all(is_mass)).collect();
        counted.iter().for_each(|live| self.describe_elements(round, live, &counted));
    }

    /// Tells the anonymous elements of an image what is known of the cells, once their number matters.
    fn describe_elements(&mut self, round: &mut Round, live: &LiveImage, counted: &[LiveImage]) {
        for &(universal, _) in &live.points.universals {
            if self.stated.insert((live.symbol, Statement::Bound(universal))) {
                round.learn(|t, facts| facts.bound_elements(t, live.symbol, universal));
            }
        }
        let siblings: Vec<Image> = counted
            .iter()
            .map(|other| other.image)
            .filter(|other| other.key == live.image.key)
            .collect();
        if siblings.len() > 1 && self.stated.insert((live.symbol, Statement::Split)) {
            let ranges =
                siblings.iter().filter_map(|other| confined(round.t, other.x, other.weight));
            let bounds: Vec<TermId> = ranges.flat_map(|((lo, hi), _)| [lo, hi]).collect();
            round.learn(|t, facts| rules::split_elements(t, facts, live.symbol, &bounds));
        }
    }

    /// Names the keys that the input reads, if there are few.
    pub fn name_keys_of_input(round: &mut Round, reads: &OrderedSet<TermId>) {
        let mut keys = Vec::new();
        for live in live_images(round) {
            for &point in &live.points.points {
                let key = round.t.instantiate(live.image.key, &[(live.image.x, point)]);
                let is_read =
                    |part: &TermId| reads.contains(part) && round.t.args(*part).contains(&point);
                let parts = round.t.post_order(&[key], |part| part != point);
                keys.extend(parts.iter().any(is_read).then_some((live.symbol, point)));
            }
        }
        if keys.len() <= EAGER_KEYS {
            for (symbol, point) in keys {
                count_key(round, symbol, point);
            }
        }
    }

    /// Returns whether there was an element to count or a key to name.
    pub fn check(round: &mut Round) -> Result<bool, Reason> {
        Ok(count_all_elements(round) || name_keys(round)?)
    }
}

/// Counts every named element in every image, so that no image has a count that nothing checks.
fn count_all_elements(round: &mut Round) -> bool {
    let known = round.facts.kernel.reads.len();
    for LiveImage { symbol, elements, .. } in live_images(round) {
        for (value, class) in &elements.named {
            if round.candidate.entry(symbol, &smallvec![value.clone()]).is_none() {
                let count = round.t.app(symbol, &[class[0]]);
                round.track(count);
            }
        }
    }
    round.facts.kernel.reads.len() > known
}

/// Names the key of each named point that counts.
fn name_keys(round: &mut Round) -> Result<bool, Reason> {
    let mut news = false;
    for LiveImage { symbol, image, points, .. } in live_images(round) {
        round.poll()?;
        let mut seen = Set::default();
        for (value, class) in &points.named {
            round.candidate.bind([(image.x, Point::named(value.clone()))]);
            let key = smallvec![round.value(image.key)];
            let is_counted = round.candidate.entry(symbol, &key).is_some();
            if round.int(image.weight) > Int::ZERO && !is_counted && seen.insert(key) {
                news |= count_key(round, symbol, class[0]);
            }
        }
    }
    Ok(news)
}

fn count_key(round: &mut Round, image: SymbolId, point: TermId) -> bool {
    round.learn(|t, facts| facts.image_law(t, (Basis::Counted, "counted"), &[image], &[point]))
}
