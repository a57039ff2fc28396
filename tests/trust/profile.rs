//! The profiles that the grammar's files declare: which parts of the language a problem uses.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::LazyLock;

use fastrand::Rng;

use crate::grammar::{Grammar, LINES};

/// A rare profile makes a problem for one seed in so many, and so does one that often uses up its time.
const RARE: u64 = 7;
const SLOW: u64 = 3;

pub struct Profile {
    pub name: &'static str,
    /// Whether its problems lie in a decided fragment, so that `unknown` is a fault.
    pub decided: bool,
    /// Whether its integer indices are all marked by `at`, and never used as data.
    pub shiftable: bool,
    /// Whether only the long run has it.
    pub long: bool,
    /// It makes a problem for one seed in so many.
    pub rarity: u64,
    /// Sections of the grammar. Of names joined by `/`, one is drawn.
    sections: &'static str,
}

pub static PROFILES: LazyLock<Vec<Profile>> = LazyLock::new(|| {
    LINES.iter().filter_map(|line| line.strip_prefix("profile ")).map(Profile::read).collect()
});

thread_local! {
    static GRAMMARS: RefCell<BTreeMap<Vec<&'static str>, Rc<Grammar>>> = RefCell::default();
}

impl Profile {
    fn read(line: &'static str) -> Profile {
        let (head, sections) = line.split_once(" = ").unwrap();
        let words: Vec<&str> = head.split(' ').collect();
        for flag in &words[1..] {
            assert!(
                ["decided", "shiftable", "rare", "slow", "long"].contains(flag),
                "no flag {flag}"
            );
        }
        for section in sections.split([' ', '/']).filter(|name| !["", "none"].contains(name)) {
            assert!(LINES.contains(&format!("[{section}]")), "no section {section}");
        }
        let has = |flag| words[1..].contains(&flag);
        Profile {
            name: words[0],
            decided: has("decided"),
            shiftable: has("shiftable"),
            long: has("long"),
            rarity: if has("rare") {
                RARE
            } else if has("slow") {
                SLOW
            } else {
                1
            },
            sections,
        }
    }

    /// Each profile has its own stream for a seed.
    pub fn rng(&self, seed: u64) -> Rng {
        let salt = self.name.bytes().fold(0u64, |salt, byte| salt.rotate_left(7) ^ u64::from(byte));
        Rng::with_seed(seed ^ salt.rotate_left(24))
    }

    pub fn draw_grammar(&self, rng: &mut Rng) -> Rc<Grammar> {
        let draw = |names: &'static str| rng.choice(names.split('/').collect::<Vec<_>>()).unwrap();
        let sections: Vec<&str> = self.sections.split_whitespace().map(draw).collect();
        GRAMMARS.with_borrow_mut(|known| {
            known.entry(sections).or_insert_with_key(|names| Grammar::of(names).into()).clone()
        })
    }
}
