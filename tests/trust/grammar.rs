//! Random terms from the grammar in the folder `grammar`.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::LazyLock;

use fastrand::Rng;

use crate::sexp::Sexp;

/// The lines of all files, without comments, and with continued lines joined.
pub static LINES: LazyLock<Vec<String>> = LazyLock::new(|| {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/trust/grammar");
    let mut files: Vec<_> = folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    files.sort();
    let text: String = files.iter().map(|file| std::fs::read_to_string(file).unwrap()).collect();
    let text = text.replace("\n ", " ");
    text.lines()
        .filter(|line| !line.is_empty() && !line.starts_with(';'))
        .map(String::from)
        .collect()
});

struct Alternative {
    weight: u32,
    template: Sexp,
    /// The fewest levels of nonterminals that it expands to.
    height: usize,
}

/// The union of some sections.
#[derive(Default)]
pub struct Grammar {
    /// Sorts, definitions and declarations; they may hold nonterminals too.
    pub commands: Vec<Sexp>,
    /// What every problem asserts.
    pub premises: Vec<Sexp>,
    pub element_sort: Option<Sexp>,
    rules: BTreeMap<String, Vec<Alternative>>,
}

impl Grammar {
    pub fn of(sections: &[&str]) -> Grammar {
        let (mut lines, mut wanted) = (Vec::new(), false);
        for line in LINES.iter().map(String::as_str) {
            match line.strip_prefix('[') {
                Some(title) => wanted = sections.contains(&title.trim_end_matches(']')),
                None if wanted && !line.starts_with("profile ") => lines.push(line),
                None => {}
            }
        }
        let fixed = lines.iter().filter_map(|line| line.strip_prefix("sort ")?.split_once(" = "));
        let sorts: BTreeMap<&str, Sexp> =
            fixed.map(|(name, sort)| (name, Sexp::read(sort))).collect();
        let read = |text: &str| Sexp::read(text).map_atoms(&mut |name| sorts.get(name).cloned());
        let mut grammar = Grammar { element_sort: sorts.get("E").cloned(), ..Grammar::default() };
        let (mut declarations, mut late) = (Vec::new(), Vec::new());
        for line in lines {
            match line.split_once(' ').unwrap() {
                ("sort", _) => {}
                ("command", command) => grammar.commands.push(read(command)),
                ("late", command) => late.push(read(command)),
                ("assert", premise) => grammar.premises.push(read(premise)),
                (kind @ ("const" | "fun"), rest) => {
                    let (names, sort) = rest.split_once(" : ").unwrap();
                    let parameters = if kind == "const" { "()" } else { "" };
                    let declare = |name| read(&format!("(declare-fun {name} {parameters} {sort})"));
                    declarations.extend(names.split(' ').map(declare));
                }
                (name, rest) => {
                    let alternatives = rest["= ".len()..].split(" | ").map(|text| {
                        let weighted =
                            text.split_once("* ").and_then(|(n, t)| Some((n.parse().ok()?, t)));
                        let (weight, text) = weighted.unwrap_or((1, text));
                        Alternative { weight, template: read(text), height: usize::MAX }
                    });
                    grammar.rules.entry(format!("${name}")).or_default().extend(alternatives);
                }
            }
        }
        grammar.commands.extend(declarations.into_iter().chain(late));
        grammar.measure();
        grammar
    }

    /// An alternative that needs a nonterminal of an absent section keeps an infinite height.
    fn measure(&mut self) {
        let mut least = BTreeMap::<String, usize>::new();
        for _ in 0..=self.rules.len() {
            for (name, alternatives) in &mut self.rules {
                for alternative in alternatives.iter_mut() {
                    alternative.height = height(&alternative.template, &least);
                }
                least.insert(name.clone(), alternatives.iter().map(|a| a.height).min().unwrap());
            }
        }
    }

    /// A nonterminal that can stand for this constant, and so gives terms of its sort.
    pub fn nonterminal_of(&self, constant: &str) -> Option<Sexp> {
        let names_it = |alternative: &Alternative| alternative.template.name() == constant;
        let (name, _) = self.rules.iter().find(|(_, rule)| rule.iter().any(names_it))?;
        Some(Sexp::atom(name))
    }

    /// Replaces the nonterminals of a template by terms of about `depth` levels.
    pub fn expand(&self, template: &Sexp, depth: usize, rng: &mut Rng) -> Sexp {
        template.map_atoms(&mut |name| {
            let alternatives = self.rules.get(name)?;
            let least = alternatives.iter().map(|a| a.height).min()?;
            let allowed = if rng.u8(..5) == 0 { depth / 2 } else { depth }.max(least);
            let fitting = || alternatives.iter().filter(|a| a.height <= allowed);
            let mut ticket = rng.u32(..fitting().map(|a| a.weight).sum::<u32>());
            let chosen = fitting()
                .find(|a| ticket.checked_sub(a.weight).map(|rest| ticket = rest).is_none())?;
            // An alternative that only names another nonterminal adds no level to the term.
            let used = usize::from(!chosen.template.items().is_empty());
            Some(self.expand(&chosen.template, allowed.saturating_sub(used), rng))
        })
    }
}

fn height(template: &Sexp, least: &BTreeMap<String, usize>) -> usize {
    let mut tallest = 0;
    let own_level = usize::from(!template.items().is_empty());
    template.map_atoms(&mut |name| {
        if name.starts_with('$') {
            let below = least.get(name).copied().unwrap_or(usize::MAX);
            tallest = tallest.max(below.saturating_add(own_level));
        }
        None
    });
    tallest
}
