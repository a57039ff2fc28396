//! A law in all its worlds, whole and with each premise dropped.

use std::fmt;

use crate::claim::Claim;
use crate::law::Law;
use crate::naive::Beyond;
use crate::premises::drop_each;
use crate::sexp::Sexp;
use crate::values::SCALES;
use crate::worlds::Worlds;

#[derive(Default)]
pub struct Tally {
    /// The choices of sorts, by how many scales were listed in full.
    instances: [usize; SCALES.len() + 1],
    listed: usize,
    sampled: usize,
    bounded: usize,
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Tally { instances, listed, sampled, bounded } = self;
        writeln!(f, "choices of sorts with 0, 1, ... scales listed in full: {instances:?}")?;
        write!(f, "{listed} worlds listed and {sampled} sampled; {bounded} needed the horizon")
    }
}

/// A law about totals over two sorts is slow to evaluate, and gets so many times fewer worlds.
fn cost(law: &Law) -> usize {
    if ["@total", "X", "Y", "@finite"].iter().all(|name| law.formula.mentions(name)) {
        4
    } else {
        1
    }
}

/// Fails at the first world in which the law is false or has no value: none is passed over.
pub fn confirm(law: &Law, tally: &mut Tally) -> Result<(), String> {
    let instances = law.instances();
    for sorts in &instances {
        let worlds = Worlds::new(&sorts.apply(&law.parameters), instances.len() * cost(law));
        tally.instances[worlds.scales] += 1;
        tally.listed += worlds.listed.len();
        tally.sampled += worlds.sampled.len();
        let mut claim = Claim::new(&law.parameters, &law.formula, sorts);
        for mut world in worlds.into_each() {
            let fault = match claim.holds(&mut world) {
                Ok(true) => {
                    tally.bounded += usize::from(claim.is_bounded);
                    continue;
                }
                Ok(false) => "is false",
                Err(Beyond) => "cannot be evaluated",
            };
            return Err(format!("{} {fault}{}", law.name, claim.describe(&world)));
        }
    }
    Ok(())
}

/// The premises without which the law still has no countermodel, in the worlds of `confirm`.
pub fn never_missed(law: &Law) -> Vec<Sexp> {
    let (instances, mut left) = (law.instances(), drop_each(&law.formula));
    for sorts in &instances {
        if left.is_empty() {
            break;
        }
        let worlds = Worlds::new(&sorts.apply(&law.parameters), instances.len());
        let mut worlds: Vec<_> = worlds.into_each().collect();
        left.retain(|dropped| {
            let mut claim = Claim::new(&law.parameters, &dropped.rest, sorts);
            // The larger worlds come last, and are the likelier countermodels.
            !worlds.iter_mut().rev().any(|world| {
                claim.holds(world) == Ok(false) && !(claim.is_loose && claim.has_mixed_elements)
            })
        });
    }
    left.into_iter().map(|dropped| dropped.premise).collect()
}
