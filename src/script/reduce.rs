//! Prints the assertions as an equisatisfiable script of plain arithmetic, for any solver to read.

use std::fmt::Write;

use crate::smtlib::{Error, Naming, Printer, Result, brief, cite, is_reserved, quote_symbol};
use crate::solver::Logic;
use crate::solver::Solver;
use crate::term::{Map, Op, OrderedMap, Set, SortId, SortKind, SymbolId, TermId, Terms};

/// The logic of a reduced script.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reduction {
    /// Linear integer arithmetic.
    QfLia,
    /// The same with uninterpreted sorts and functions.
    QfUfLia,
}

/// Unique names for what the script declares.
#[derive(Default)]
struct Declared {
    taken: Set<String>,
    /// For each stem, the last number tried after it.
    suffixes: Map<String, usize>,
    sorts: OrderedMap<SortId, String>,
    symbols: OrderedMap<SymbolId, String>,
    /// Literals of uninterpreted sorts, which become distinct constants.
    literals: OrderedMap<TermId, String>,
}

impl Declared {
    fn unique(&mut self, wish: &str) -> String {
        let is_odd = |c: char| c == '\\' || !(' '..='~').contains(&c);
        let mut stem = wish.replace(is_odd, "_");
        if stem.is_empty() || stem.starts_with('?') || is_reserved(&stem) {
            stem.insert(0, '$');
        }
        let (mut name, suffix) = (stem.clone(), self.suffixes.entry(stem.clone()).or_default());
        while !self.taken.insert(name.clone()) {
            *suffix += 1;
            name = format!("{stem}!{suffix}");
        }
        quote_symbol(&name).into_owned()
    }

    fn of(terms: &Terms, formula: TermId) -> Declared {
        let mut declared = Declared::default();
        let mut symbols = Vec::new();
        for term in terms.post_order(&[formula], |_| true) {
            let (op, sort) = (terms.op(term), terms.sort(term));
            if let Op::App(symbol) = op {
                symbols.push(symbol);
            }
            if matches!(terms.kind(sort), SortKind::Declared(_) | SortKind::String) {
                let number = declared.sorts.len();
                declared.sorts.entry(sort).or_insert_with(|| format!("Sort!{number}"));
                if op.is_literal() {
                    let name = declared.unique("$literal");
                    declared.literals.insert(term, name);
                }
            }
        }
        // The user's symbols choose first, so they keep their names.
        symbols.sort_unstable_by_key(|&symbol| (terms.symbol(symbol).is_kernel(), symbol));
        symbols.dedup();
        for symbol in symbols {
            let name = declared.unique(&terms.symbol(symbol).name);
            declared.symbols.insert(symbol, name);
        }
        declared
    }

    fn declare(printer: &mut Printer, name: &str, parameters: &[SortId], result: SortId) {
        _ = write!(printer.out, "(declare-fun {name} (");
        for (position, &sort) in parameters.iter().enumerate() {
            printer.out.push_str(if position == 0 { "" } else { " " });
            printer.sort(sort);
        }
        printer.out.push_str(") ");
        printer.sort(result);
        printer.out.push_str(")\n");
    }

    fn print(&self, terms: &Terms, printer: &mut Printer) {
        for (&sort, name) in &self.sorts {
            _ = writeln!(printer.out, "(declare-sort {name} 0)");
            let literals = self.literals.iter().filter(|(term, _)| terms.sort(**term) == sort);
            let literals: Vec<&str> = literals.map(|(_, name)| name.as_str()).collect();
            literals.iter().for_each(|name| Declared::declare(printer, name, &[], sort));
            if literals.len() > 1 {
                _ = writeln!(printer.out, "(assert (distinct {}))", literals.join(" "));
            }
        }
        for (&symbol, name) in &self.symbols {
            let symbol = terms.symbol(symbol);
            Declared::declare(printer, name, &symbol.parameters, symbol.result);
        }
    }
}

impl Naming for Declared {
    fn sort(&self, _: &Terms, sort: SortId) -> Option<String> {
        self.sorts.get(&sort).cloned()
    }

    fn head(&self, terms: &Terms, term: TermId) -> Option<String> {
        match terms.op(term) {
            Op::App(symbol) => self.symbols.get(&symbol).cloned(),
            _ => self.literals.get(&term).cloned(),
        }
    }
}

/// The term to name for an obstacle. A constant has no operator, so the first term that uses it stands in.
fn culprit(terms: &Terms, formulas: &[TermId], obstacle: TermId) -> TermId {
    if !matches!((terms.op(obstacle), terms.args(obstacle)), (Op::App(_), [])) {
        return obstacle;
    }
    let mut all = terms.post_order(formulas, |_| true).into_iter();
    all.find(|&term| terms.args(term).contains(&obstacle)).unwrap_or(obstacle)
}

impl Solver {
    /// A script without collections or quantifiers that is satisfiable exactly when the assertions
    /// are. The error names the operator that has no such reduction.
    pub fn reduce(&mut self, reduction: Reduction) -> Result<String> {
        self.reduced(&[], reduction)
    }

    pub(super) fn reduced(
        &mut self,
        assumptions: &[TermId],
        reduction: Reduction,
    ) -> Result<String> {
        let (logic, name) = match reduction {
            Reduction::QfLia => (Logic::QfLia, "QF_LIA"),
            Reduction::QfUfLia => (Logic::QfUfLia, "QF_UFLIA"),
        };
        let asserted = self.stack.assertions.iter().map(|assertion| assertion.formula);
        let formulas: Vec<TermId> = asserted.chain(assumptions.iter().copied()).collect();
        let formulas = self.core.reduce(&mut self.terms, &formulas, logic).map_err(|obstacle| {
            let term = brief(&self.terms, culprit(&self.terms, &formulas, obstacle.term));
            let mut words = term.split(['(', ')', ' ']);
            let operator = cite(words.find(|word| !["", "_", "as"].contains(word)).unwrap_or(""));
            Error::unsupported(format!(
                "{operator} has no reduction to {name}: {}: {term}",
                obstacle.why
            ))
        })?;
        // One assertion, so that one set of `let`s serves all of its parts.
        let formula = self.terms.make(Op::And, &formulas, SortId::BOOL);
        let declared = Declared::of(&self.terms, formula);
        let mut printer = Printer::new(&self.terms, &declared);
        _ = writeln!(printer.out, "(set-logic {name})");
        declared.print(&self.terms, &mut printer);
        printer.out.push_str("(assert ");
        printer.term(formula);
        Ok(printer.out + ")\n(check-sat)\n")
    }
}
