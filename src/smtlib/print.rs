//! Sorts and terms as SMT-LIB text. The caller chooses the names, since a solver on a pipe needs
//! unique ones where a person wants those of the input.

use std::fmt::Write;

use dashu_int::ops::Abs;

use super::sharing::Sharing;
use super::{quote_string, quote_symbol};
use crate::term::{BvOp, Family, Hint, Int, Map, Op, SortId, SortKind, TermId, Terms, deep};

const BRIEF: usize = 160;

/// Overrides for the printer. Each text is used as it is, so it must be quoted already. None may
/// begin with `?`, which marks the printer's own variables.
pub trait Naming {
    /// The text of a whole sort.
    fn sort(&self, _terms: &Terms, _sort: SortId) -> Option<String> {
        None
    }

    /// The text of the term's operator: a symbol, constructor, selector or tester, or a literal.
    fn head(&self, _terms: &Terms, _term: TermId) -> Option<String> {
        None
    }

    /// The text of a whole term that has been given a name; its arguments are not visited.
    fn term(&self, _terms: &Terms, _term: TermId) -> Option<String> {
        None
    }
}

/// The names of the input.
pub struct AsWritten;

impl Naming for AsWritten {}

pub fn term_text(terms: &Terms, term: TermId) -> String {
    let mut printer = Printer::new(terms, &AsWritten);
    printer.term(term);
    printer.out
}

/// The beginning of a term, for a message.
pub fn brief(terms: &Terms, term: TermId) -> String {
    let mut printer = Printer::new(terms, &AsWritten);
    printer.limit = BRIEF;
    printer.spelled_out(term);
    printer.abridged()
}

/// The beginning of a sort, for a message.
pub fn brief_sort(terms: &Terms, sort: SortId) -> String {
    let mut printer = Printer::new(terms, &AsWritten);
    printer.limit = BRIEF;
    printer.sort(sort);
    printer.abridged()
}

/// Appends to `out`.
pub struct Printer<'a> {
    pub out: String,
    /// Printing stops soon after `out` passes this many bytes.
    pub limit: usize,
    terms: &'a Terms,
    naming: &'a dyn Naming,
    sharing: Sharing,
    /// Shared subterms whose names are not in scope here.
    unnamed: Vec<TermId>,
    /// Variables and shared subterms, numbered in the order of their first appearance.
    numbers: Map<TermId, usize>,
    /// How many `?` it takes to keep our names apart from the user's.
    marks: usize,
}

impl<'a> Printer<'a> {
    pub fn new(terms: &'a Terms, naming: &'a dyn Naming) -> Printer<'a> {
        let (out, sharing, unnamed, numbers) = Default::default();
        Printer { out, limit: usize::MAX, terms, naming, sharing, unnamed, numbers, marks: 1 }
    }

    pub fn is_cut(&self) -> bool {
        self.out.len() > self.limit
    }

    fn abridged(mut self) -> String {
        if self.is_cut() {
            let end = (0..=self.limit).rfind(|&at| self.out.is_char_boundary(at));
            self.out.truncate(end.unwrap_or(0));
            self.out.push_str("...");
        }
        self.out
    }

    pub fn sort(&mut self, sort: SortId) {
        if self.is_cut() {
            return;
        }
        let terms = self.terms;
        if let Some(text) = self.naming.sort(terms, sort) {
            return self.out.push_str(&text);
        }
        match terms.kind(sort) {
            SortKind::Bool => self.out.push_str("Bool"),
            SortKind::Int => self.out.push_str("Int"),
            SortKind::Real => self.out.push_str("Real"),
            SortKind::String => self.out.push_str("String"),
            SortKind::RegLan => self.out.push_str("RegLan"),
            SortKind::ExtInt => self.out.push_str("ExtInt"),
            SortKind::BitVec(width) => _ = write!(self.out, "(_ BitVec {width})"),
            SortKind::Declared(index) => {
                self.applied_sort(terms.sort_name(index), terms.sort_arguments(sort));
            }
            SortKind::Datatype(_) => match terms.datatype(sort) {
                Some(data) if data.is_indexed => self.out.push_str(&data.name),
                Some(data) if !(data.is_tuple && data.parameters.is_empty()) => {
                    self.applied_sort(&data.name, &data.parameters);
                }
                _ => self.out.push_str("UnitTuple"),
            },
            SortKind::Array(index, cell) => self.applied_sort("Array", &[index, cell]),
            SortKind::Set(element) => self.applied_sort("Set", &[element]),
            SortKind::Bag(element) => self.applied_sort("Bag", &[element]),
            SortKind::Vec(cell) => self.applied_sort("Vec", &[cell]),
            SortKind::Seq(cell) => self.applied_sort("Seq", &[cell]),
            SortKind::Tree(label) => self.applied_sort("Tree", &[label]),
        }
    }

    fn applied_sort(&mut self, name: &str, parts: &[SortId]) {
        if parts.is_empty() {
            return self.out.push_str(&quote_symbol(name));
        }
        _ = write!(self.out, "({}", quote_symbol(name));
        for &part in parts {
            self.out.push(' ');
            deep(|| self.sort(part));
        }
        self.out.push(')');
    }

    /// Prints a term, with `let` for its shared subterms.
    pub fn term(&mut self, term: TermId) {
        self.prepare(term);
        self.scope(None, term);
    }

    fn prepare(&mut self, term: TermId) {
        let (terms, naming) = (self.terms, self.naming);
        let order = terms.post_order(&[term], |part| naming.term(terms, part).is_none());
        for name in order.iter().filter_map(|&part| declared_name(terms, part)) {
            self.marks = self.marks.max(1 + name.bytes().take_while(|&b| b == b'?').count());
        }
        self.sharing = Sharing::new(terms, term, &order);
    }

    /// Prints `((x Sort) ...) Sort body`, the end of a `define-fun`.
    pub fn definition(&mut self, variables: &[TermId], body: TermId) {
        self.prepare(body);
        self.variables(variables);
        self.sort(self.terms.sort(body));
        self.out.push(' ');
        self.scope(None, body);
    }

    fn scope(&mut self, binder: Option<TermId>, body: TermId) {
        let named = self.sharing.named_in(self.terms, binder, body);
        // Hints must stand directly under their quantifier, and so outside its `let`s.
        let (claim, hints) = match (self.terms.op(body), self.terms.args(body)) {
            (Op::Patterns, [claim, hints @ ..]) if !hints.is_empty() => (*claim, hints),
            _ => (body, &[][..]),
        };
        self.out.push_str(if hints.is_empty() { "" } else { "(! " });
        for &term in &named {
            self.out.push_str("(let ((");
            self.local_name(term);
            self.out.push(' ');
            self.spelled_out(term);
            self.out.push_str(")) ");
        }
        self.argument(claim);
        self.out.extend(named.iter().map(|_| ')'));
        if !hints.is_empty() {
            let outer = self.unnamed.len();
            self.unnamed.extend(named);
            hints.iter().for_each(|&hint| self.hint(hint));
            self.unnamed.truncate(outer);
            self.out.push(')');
        }
    }

    fn local_name(&mut self, term: TermId) {
        let next = self.numbers.len();
        let number = *self.numbers.entry(term).or_insert(next);
        let letter = if matches!(self.terms.op(term), Op::Var(_)) { 'x' } else { 't' };
        _ = write!(self.out, "{}{letter}{number}", "?".repeat(self.marks));
    }

    fn argument(&mut self, term: TermId) {
        if self.sharing.is_shared(term) && !self.unnamed.contains(&term) {
            self.local_name(term);
        } else {
            deep(|| self.spelled_out(term));
        }
    }

    fn arguments(&mut self, args: &[TermId]) {
        for &arg in args {
            if self.is_cut() {
                return;
            }
            if !self.out.ends_with('(') {
                self.out.push(' ');
            }
            self.argument(arg);
        }
        self.out.push(')');
    }

    fn spelled_out(&mut self, term: TermId) {
        if self.is_cut() {
            return;
        }
        let terms = self.terms;
        if let Some(text) = self.naming.term(terms, term) {
            return self.out.push_str(&text);
        }
        match (terms.op(term), terms.args(term)) {
            (Op::Var(_), _) => self.local_name(term),
            (Op::And, []) => self.out.push_str("true"),
            (Op::Or, []) => self.out.push_str("false"),
            (Op::And | Op::Or | Op::Add | Op::Mul | Op::ExtFinite | Op::Patterns, &[only]) => {
                self.argument(only);
            }
            (op, [variables @ .., body]) if op.binds() => self.binder(term, variables, *body),
            (Op::Patterns, [body, ..]) => self.argument(*body),
            (Op::TreeIn(language), [tree, ..]) => {
                let name = quote_symbol(&terms.tree_language(language).name);
                _ = write!(self.out, "(tree.in {name}");
                self.arguments(&[*tree]);
            }
            (_, []) => self.head(term),
            (_, args) => {
                self.out.push('(');
                self.head(term);
                self.arguments(args);
            }
        }
    }

    fn hint(&mut self, hint: TermId) {
        match (self.terms.op(hint), self.terms.args(hint)) {
            (Op::Hint(Hint::Weight(weight)), _) => _ = write!(self.out, " :weight {weight}"),
            (Op::Hint(Hint::Id(text)), _) => {
                _ = write!(self.out, " :qid {}", quote_symbol(self.terms.text_at(text)));
            }
            (Op::Hint(Hint::NoPattern), &[term]) => {
                self.out.push_str(" :no-pattern ");
                self.argument(term);
            }
            (_, parts) => {
                self.out.push_str(" :pattern (");
                self.arguments(parts);
            }
        }
    }

    fn binder(&mut self, term: TermId, variables: &[TermId], body: TermId) {
        self.out.push_str(match self.terms.op(term) {
            Op::Forall => "(forall ",
            Op::Exists => "(exists ",
            Op::Total => "(@total ",
            Op::Finite => "(@finite ",
            Op::Choice => "(@choice ",
            _ => "(lambda ",
        });
        self.variables(variables);
        self.scope(Some(term), body);
        self.out.push(')');
    }

    fn variables(&mut self, variables: &[TermId]) {
        self.out.push('(');
        for (position, &variable) in variables.iter().enumerate() {
            self.out.push_str(if position == 0 { "(" } else { " (" });
            self.local_name(variable);
            self.out.push(' ');
            self.sort(self.terms.sort(variable));
            self.out.push(')');
        }
        self.out.push_str(") ");
    }

    fn qualified(&mut self, name: &str, sort: SortId) {
        _ = write!(self.out, "(as {name} ");
        self.sort(sort);
        self.out.push(')');
    }

    fn head(&mut self, term: TermId) {
        let terms = self.terms;
        if let Some(text) = self.naming.head(terms, term) {
            return self.out.push_str(&text);
        }
        let (op, sort, args) = (terms.op(term), terms.sort(term), terms.args(term));
        let subject = if op == Op::VecGet { args.first() } else { args.last() };
        let family = Family::of(terms, subject.map_or(sort, |&subject| terms.sort(subject)));
        let name = quote_symbol(declared_name(terms, term).unwrap_or("tuple"));
        match op {
            Op::Numeral(index) => self.numeral(terms.integer_at(index), sort),
            Op::Decimal(index) => {
                let value = terms.rational_at(index);
                let (top, bottom) = (value.numerator(), value.denominator());
                let size = match bottom.is_one() {
                    true => format!("{}.0", top.abs()),
                    false => format!("(/ {}.0 {bottom}.0)", top.abs()),
                };
                self.signed(*top < Int::ZERO, size);
            }
            Op::Text(index) => self.out.push_str(&quote_string(terms.text_at(index))),
            Op::Construct(_) => match terms.datatype(sort) {
                Some(data) if data.is_tuple && args.is_empty() => self.out.push_str("tuple.unit"),
                Some(_) if is_nullable(terms, term) && !args.is_empty() => self.out.push_str(&name),
                Some(data) if data.is_indexed || !data.is_tuple && !data.parameters.is_empty() => {
                    self.qualified(&name, sort);
                }
                _ => self.out.push_str(&name),
            },
            Op::Field(_, field) if declared_name(terms, term).is_none() => {
                _ = write!(self.out, "(_ tuple.select {field})");
            }
            Op::App(_) | Op::Field(..) => self.out.push_str(&name),
            Op::Is(_)
                if let Some(case) =
                    name.strip_prefix("nullable.").filter(|_| is_nullable(terms, args[0])) =>
            {
                _ = write!(self.out, "nullable.is_{case}");
            }
            Op::Is(_) => _ = write!(self.out, "(_ is {name})"),
            Op::Nth => self.qualified("@nth", sort),
            Op::ConstArray => self.qualified("const", sort),
            Op::Empty | Op::Universe | Op::TreeEmpty | Op::SeqEmpty => {
                self.qualified(op.name(family).unwrap_or_default(), sort);
            }
            Op::Neg => self.out.push('-'),
            Op::Singleton if Family::of(terms, sort) == Family::Bag => self.out.push_str("bag"),
            Op::Support if Family::of(terms, sort) == Family::Set => {
                self.out.push_str("bag.to_set");
            }
            _ => match op.name(family) {
                Some(name) => self.out.push_str(name),
                None => self.out.push_str(&indexed_name(op)),
            },
        }
    }

    fn signed(&mut self, negative: bool, size: impl std::fmt::Display) {
        _ = if negative { write!(self.out, "(- {size})") } else { write!(self.out, "{size}") };
    }

    fn numeral(&mut self, value: &Int, sort: SortId) {
        match self.terms.kind(sort) {
            SortKind::Int => self.signed(*value < Int::ZERO, value.abs()),
            SortKind::BitVec(width) => {
                let width = width as usize;
                _ = match width {
                    ..=256 if width.is_multiple_of(4) => {
                        write!(self.out, "#x{value:00$x}", width / 4)
                    }
                    ..=64 => write!(self.out, "#b{value:0width$b}"),
                    _ => write!(self.out, "(_ bv{value} {width})"),
                };
            }
            SortKind::Declared(index) => {
                let name = format!("@{}_{value}", self.terms.sort_name(index));
                self.qualified(&quote_symbol(&name), sort);
            }
            _ => self.qualified(&format!("@_{value}"), sort),
        }
    }
}

fn is_nullable(terms: &Terms, term: TermId) -> bool {
    let first = terms.datatype(terms.sort(term)).and_then(|data| data.constructors.first());
    first.is_some_and(|constructor| constructor.name == "nullable.null")
}

/// The name that the user gave to the term's operator.
fn declared_name(terms: &Terms, term: TermId) -> Option<&str> {
    let constructor = |of: TermId, number: u32| {
        let data = terms.datatype(terms.sort(of)).filter(|data| !data.is_tuple)?;
        data.constructors.get(number as usize)
    };
    Some(match (terms.op(term), terms.args(term)) {
        (Op::App(symbol), _) => &terms.symbol(symbol).name,
        (Op::Construct(number), _) => &constructor(term, number)?.name,
        (Op::Is(number), &[of]) => &constructor(of, number)?.name,
        (Op::Field(number, field), &[of]) => &constructor(of, number)?.fields[field as usize].name,
        _ => return None,
    })
}

fn indexed_name(op: Op) -> String {
    match op {
        Op::Bv(BvOp::Extract(high, low)) => format!("(_ extract {high} {low})"),
        Op::Bv(BvOp::Repeat(n)) => format!("(_ repeat {n})"),
        Op::Bv(BvOp::ZeroExtend(n)) => format!("(_ zero_extend {n})"),
        Op::Bv(BvOp::SignExtend(n)) => format!("(_ sign_extend {n})"),
        Op::Bv(BvOp::RotateLeft(n)) => format!("(_ rotate_left {n})"),
        Op::Bv(BvOp::RotateRight(n)) => format!("(_ rotate_right {n})"),
        Op::Bv(BvOp::FromInt(n)) => format!("(_ int2bv {n})"),
        Op::ReLoop(least, Some(most)) => format!("(_ re.loop {least} {most})"),
        Op::ReLoop(least, None) => format!("(_ re.loop {least})"),
        _ => format!("@{op:?}"),
    }
}
