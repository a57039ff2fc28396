//! One struct for each kernel form, which owns what it remembers. Each sees the search through a
//! `Round`: it reads the candidate and the domains, and answers with lemmas that `rules` makes, with
//! wishes, or with the rows of the points that the abstraction does not name.

mod call;
mod candidate;
mod domain;
mod image;
mod probe;
mod relevance;
mod round;
mod run;
mod sample;
mod star;
mod total;
mod universal;
mod wishes;
mod write;

pub use call::Calls;
pub use candidate::{Candidate, Point, Row};
pub use domain::{Added, Anchor, Block, Domain, Domains, Form, Region, population};
pub use image::{Images, LiveImage, live_images};
pub use probe::{counterexample, star_question};
pub use relevance::candidate;
pub use round::Round;
pub use run::{Patterns, Stretches, Trees, tree_classes};
pub use sample::{Sample, default_of, number};
pub use star::Stars;
pub use total::{Census, Totals, Transfers};
pub use universal::{Universals, admits, tuples};
pub use wishes::{Purpose, Wishes};
pub use write::Writes;
