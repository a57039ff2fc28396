//! What a solver on a pipe has been told, and by which names. All names are ours, so no symbol or
//! string of the input reaches the solver, and each is declared in the scope that first needs it.

use super::process::Process;
use crate::budget::Reason;
use crate::engine::numbering::opaque_literal;
use crate::engine::{Mode, failure};
use crate::model::Value;
use crate::smtlib::{Naming, Printer};
use crate::term::{Map, Op, OrderedSet, SortId, SortKind, SymbolId, TermId, Terms, deep};

/// A closed term with more nodes than this is defined once and named from then on.
const LARGEST_INLINE: usize = 24;

#[derive(Clone, PartialEq, Eq, Hash)]
enum Name {
    Sort(SortId),
    Symbol(SymbolId),
    Literal(SortId, Value),
    Term(TermId),
}

pub struct Vocabulary {
    pub mode: Mode,
    known: OrderedSet<Name>,
    known_before_scope: Vec<usize>,
}

pub fn constructor_name(sort: SortId, number: usize) -> String {
    format!("c{}_{number}", sort.index())
}

impl Naming for Vocabulary {
    fn sort(&self, terms: &Terms, sort: SortId) -> Option<String> {
        let is_named = self.mode.hides(terms, sort) || terms.datatype(sort).is_some();
        is_named.then(|| format!("S{}", sort.index()))
    }

    fn head(&self, terms: &Terms, term: TermId) -> Option<String> {
        let of_argument =
            |number| constructor_name(terms.sort(terms.args(term)[0]), number as usize);
        match terms.op(term) {
            Op::App(symbol) => Some(format!("f{}", symbol.index())),
            Op::Construct(number) => Some(constructor_name(terms.sort(term), number as usize)),
            Op::Is(number) => Some(format!("(_ is {})", of_argument(number))),
            Op::Field(number, field) => Some(format!("{}_{field}", of_argument(number))),
            _ => self.literal_name(terms.sort(term), opaque_literal(terms, term)?),
        }
    }

    fn term(&self, terms: &Terms, term: TermId) -> Option<String> {
        match terms.op(term) {
            _ if self.known.contains(&Name::Term(term)) => Some(format!("t{}", term.index())),
            Op::App(symbol) if !self.known.contains(&Name::Symbol(symbol)) => {
                zero(terms, terms.sort(term))
            }
            _ => None,
        }
    }
}

/// What a symbol stands for in a model when no assertion has it. A declaration would end the model.
fn zero(terms: &Terms, sort: SortId) -> Option<String> {
    match terms.kind(sort) {
        SortKind::Bool => Some("false".to_owned()),
        SortKind::Int => Some("0".to_owned()),
        SortKind::Real => Some("0.0".to_owned()),
        SortKind::BitVec(width) => Some(format!("(_ bv0 {width})")),
        _ => None,
    }
}

impl Vocabulary {
    pub fn new(mode: Mode) -> Vocabulary {
        Vocabulary { mode, known: OrderedSet::default(), known_before_scope: Vec::new() }
    }

    pub fn depth(&self) -> usize {
        self.known_before_scope.len()
    }

    pub fn push(&mut self, process: &mut Process) {
        self.known_before_scope.push(self.known.len());
        process.tell("(push 1)");
    }

    pub fn pop(&mut self, process: &mut Process, count: usize) {
        let kept = self.depth() - count;
        if let Some(&known) = self.known_before_scope.get(kept) {
            self.known.truncate(known);
            self.known_before_scope.truncate(kept);
            process.tell(format_args!("(pop {count})"));
        }
    }

    pub fn text(&self, terms: &Terms, term: TermId) -> String {
        let mut printer = Printer::new(terms, self);
        printer.term(term);
        printer.out
    }

    pub fn sort_text(&self, terms: &Terms, sort: SortId) -> String {
        let mut printer = Printer::new(terms, self);
        printer.sort(sort);
        printer.out
    }

    fn literal_name(&self, sort: SortId, value: Value) -> Option<String> {
        Some(format!("l{}", self.known.get_index_of(&Name::Literal(sort, value))?))
    }

    /// The opaque literals that the solver knows, with their names.
    pub fn literals(&self) -> impl Iterator<Item = (String, SortId, &Value)> {
        self.known.iter().enumerate().filter_map(|(number, name)| match name {
            Name::Literal(sort, value) => Some((format!("l{number}"), *sort, value)),
            _ => None,
        })
    }

    /// Declares and defines all that `text` needs for this term.
    pub fn introduce(&mut self, process: &mut Process, terms: &Terms, root: TermId) {
        let mut sizes: Map<TermId, usize> = Map::default();
        for term in terms.post_order(&[root], |term| !self.known.contains(&Name::Term(term))) {
            self.declare(process, terms, term);
            let parts = terms.args(term).iter().map(|part| sizes.get(part).map_or(1, |&size| size));
            let size = parts.fold(1, usize::saturating_add);
            let is_hint = matches!(terms.op(term), Op::Patterns | Op::Trigger | Op::Hint(_));
            if size > LARGEST_INLINE && terms.is_closed(term) && !is_hint {
                let (sort, body) =
                    (self.sort_text(terms, terms.sort(term)), self.text(terms, term));
                process.tell(format_args!("(define-fun t{} () {sort} {body})", term.index()));
                self.known.insert(Name::Term(term));
            } else {
                sizes.insert(term, size);
            }
        }
    }

    /// The subterms whose values cannot be asked for until they are declared.
    pub fn missing(&self, terms: &Terms, roots: &[TermId]) -> Vec<TermId> {
        let mut subterms =
            terms.post_order(roots, |term| Naming::term(self, terms, term).is_none());
        subterms.retain(|&term| {
            let sort = terms.sort(term);
            let name = match (terms.op(term), opaque_literal(terms, term)) {
                (Op::App(symbol), _) => Name::Symbol(symbol),
                (_, Some(value)) => Name::Literal(sort, value),
                _ if terms.datatype(sort).is_some() => Name::Sort(sort),
                _ => return false,
            };
            !self.known.contains(&name)
        });
        subterms
    }

    /// Declares the term's sort and its own symbol or literal.
    pub fn declare(&mut self, process: &mut Process, terms: &Terms, term: TermId) {
        let sort = terms.sort(term);
        self.declare_sort(process, terms, sort);
        if let Some(value) = opaque_literal(terms, term) {
            self.literal(process, sort, value);
        } else if let Op::App(symbol) = terms.op(term)
            && self.known.insert(Name::Symbol(symbol))
        {
            let parameters = &terms.symbol(symbol).parameters;
            parameters.iter().for_each(|&sort| self.declare_sort(process, terms, sort));
            let domain: Vec<_> =
                parameters.iter().map(|&sort| self.sort_text(terms, sort)).collect();
            let (domain, range) = (domain.join(" "), self.sort_text(terms, sort));
            process.tell(format_args!("(declare-fun f{} ({domain}) {range})", symbol.index()));
        }
    }

    /// Each literal has another rank, which keeps them all apart at a linear cost.
    pub fn literal(&mut self, process: &mut Process, sort: SortId, value: Value) -> String {
        let (number, is_new) = self.known.insert_full(Name::Literal(sort, value));
        if is_new {
            let sort = sort.index();
            process.tell(format_args!("(declare-fun l{number} () S{sort})"));
            process.tell(format_args!("(assert (= (r{sort} l{number}) {number}))"));
        }
        format!("l{number}")
    }

    fn declare_sort(&mut self, process: &mut Process, terms: &Terms, sort: SortId) {
        if self.mode.hides(terms, sort) {
            if self.known.insert(Name::Sort(sort)) {
                process.tell(format_args!("(declare-sort S{} 0)", sort.index()));
                process.tell(format_args!("(declare-fun r{0} (S{0}) Int)", sort.index()));
            }
        } else if let SortKind::Array(index, cell) = terms.kind(sort) {
            deep(|| [index, cell].map(|part| self.declare_sort(process, terms, part)));
        } else if terms.datatype(sort).is_some() && !self.known.contains(&Name::Sort(sort)) {
            let is_known = |sort| self.known.contains(&Name::Sort(sort));
            let group = self.mode.datatypes_within(terms, sort, is_known);
            self.declare_datatypes(process, terms, &group);
        }
    }

    fn declare_datatypes(
        &mut self,
        process: &mut Process,
        terms: &Terms,
        group: &OrderedSet<SortId>,
    ) {
        self.known.extend(group.iter().map(|&sort| Name::Sort(sort)));
        let (mut heads, mut bodies) = (String::new(), String::new());
        for &sort in group {
            heads += &format!("(S{} 0)", sort.index());
            bodies.push('(');
            let constructors = terms.datatype(sort).into_iter().flat_map(|data| &data.constructors);
            for (number, constructor) in constructors.enumerate() {
                let name = constructor_name(sort, number);
                bodies += &format!("({name}");
                for (position, field) in constructor.fields.iter().enumerate() {
                    self.declare_sort(process, terms, field.sort);
                    bodies +=
                        &format!(" ({name}_{position} {})", self.sort_text(terms, field.sort));
                }
                bodies.push(')');
            }
            bodies.push(')');
        }
        process.tell(format_args!("(declare-datatypes ({heads}) ({bodies}))"));
    }

    /// A value that the solver gave, as a term that it reads.
    pub fn value_text(
        &mut self,
        process: &mut Process,
        terms: &Terms,
        value: &Value,
        sort: SortId,
    ) -> Result<String, Reason> {
        if self.mode.hides(terms, sort) {
            return Ok(self.literal(process, sort, value.clone()));
        }
        let signed =
            |number: &crate::term::Int, point: &str| match number.to_string().split_once('-') {
                Some((_, size)) => format!("(- {size}{point})"),
                None => format!("{number}{point}"),
            };
        let sort_text = self.sort_text(terms, sort);
        let mut part = |value, sort| deep(|| self.value_text(process, terms, value, sort));
        Ok(match (value, terms.kind(sort), terms.datatype(sort)) {
            (Value::Bool(truth), ..) => truth.to_string(),
            (Value::Int(number), SortKind::BitVec(width), _) => format!("(_ bv{number} {width})"),
            (Value::Int(number), ..) => signed(number, ""),
            (Value::Real(number), ..) => {
                format!("(/ {} {}.0)", signed(number.numerator(), ".0"), number.denominator())
            }
            (Value::Data(number, fields), _, Some(datatype)) => {
                let mut text = constructor_name(sort, *number as usize);
                for (held, field) in
                    fields.iter().zip(&datatype.constructors[*number as usize].fields)
                {
                    text += &format!(" {}", part(held, field.sort)?);
                }
                if fields.is_empty() { text } else { format!("({text})") }
            }
            (Value::Graph(graph), SortKind::Array(index, cell), _) => {
                let mut text = "(store ".repeat(graph.points.len());
                text += &format!("((as const {sort_text}) {})", part(&graph.default, cell)?);
                for (key, held) in &graph.points {
                    text += &format!(" {} {})", part(key, index)?, part(held, cell)?);
                }
                text
            }
            _ => return Err(failure("a value does not fit its sort")),
        })
    }
}
