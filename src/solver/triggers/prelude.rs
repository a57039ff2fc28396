//! Meanings for the sorts and symbols that another tool declares and then approximates with axioms.

use crate::smtlib::{Names, Reader, quote_symbol};
use crate::term::{Set, SortId, SortKind, TermId, Terms};

/// The name of a family of the tool's sorts, such as `Map<{K},{V}>`, and of our definition for it.
pub struct SortFamily {
    pub name: String,
    pub parameters: Vec<String>,
}

#[derive(Default)]
pub struct Prelude {
    pub symbols: Set<String>,
    pub sorts: Vec<SortFamily>,
    /// How the `:qid` of each axiom begins that the meanings make superfluous.
    pub replaced: Vec<String>,
    /// Universals with triggers, among the prelude's own terms, that hold of the tool's symbols.
    pub facts: Vec<TermId>,
    /// Those that mention none of its symbols, but only our operators.
    pub identities: Vec<TermId>,
    /// Equations, to be used from left to right.
    pub rewrites: Vec<[TermId; 2]>,
    /// Whether the tool's quantifiers hold at all values of their types, whatever their triggers are.
    pub has_typed_quantifiers: bool,
    /// The symbols that a script must declare, or must not, for this reading of the prelude to apply.
    pub conditions: Vec<(String, bool)>,
}

impl Prelude {
    pub fn names(&self, symbol: &str) -> bool {
        self.symbols.contains(symbol)
    }

    pub fn suits(&self, script: &Names) -> bool {
        let is_declared = |name: &str| script.meanings(name).next().is_some();
        self.conditions.iter().all(|(name, declared)| is_declared(name) == *declared)
    }

    pub fn replaces(&self, t: &Terms, assertion: TermId) -> bool {
        let id =
            super::traits::is_quantifier(t, assertion).then(|| t.hints(assertion).id).flatten();
        id.is_some_and(|id| self.replaced.iter().any(|start| id.starts_with(start)))
    }

    /// The family of one of the script's sorts, and the script's sorts that its name is filled with.
    pub fn family(
        &self,
        t: &mut Terms,
        names: &mut Names,
        sort: SortId,
    ) -> Option<(&SortFamily, Vec<SortId>)> {
        let SortKind::Declared(index) = t.kind(sort) else { return None };
        let name = t.sort_arguments(sort).is_empty().then(|| t.sort_name(index).to_owned())?;
        let mut resolve = |part: &str| {
            let written = Reader::only(&quote_symbol(part)).ok().filter(|_| part != name)?;
            names.elaborate(t, |reader| reader.sort(written.root())).ok()
        };
        self.sorts.iter().find_map(|family| {
            let filled = fill(&family.name, &name, &mut resolve)?;
            let sort_of = |parameter: &String| filled.iter().find(|pair| pair.0 == parameter);
            let arguments = family.parameters.iter().map(|each| Some(sort_of(each)?.1));
            Some((family, arguments.collect::<Option<_>>()?))
        })
    }
}

/// The sorts for the holes of `pattern` that make it spell `name`.
fn fill<'p>(
    pattern: &'p str,
    name: &str,
    resolve: &mut impl FnMut(&str) -> Option<SortId>,
) -> Option<Vec<(&'p str, SortId)>> {
    let Some((before, (hole, after))) =
        pattern.split_once('{').and_then(|(before, rest)| Some((before, rest.split_once('}')?)))
    else {
        return (pattern == name).then(Vec::new);
    };
    let rest = name.strip_prefix(before)?;
    let next = after.split('{').next().unwrap_or_default();
    let ends = (1..=rest.len()).filter(|&end| rest.get(end..).is_some_and(|r| r.starts_with(next)));
    ends.into_iter().find_map(|end| {
        let sort = resolve(&rest[..end])?;
        let mut filled = fill(after, &rest[end..], resolve)?;
        filled.push((hole, sort));
        Some(filled)
    })
}
