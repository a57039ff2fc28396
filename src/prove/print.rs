//! A proof as text. Each witness is named before it is used, and so is each large term that recurs.

use std::fmt::Write;

use super::{Line, Lines, Made};
use crate::check::{Rule, Step, VERSION, comprehensions};
use crate::smtlib::{Binding, Names, Naming, Printer, brief, formal_name, quote_symbol};
use crate::term::{Family, Map, Op, Set, TermId, Terms, deep};

/// A closed term with more nodes than this gets a name if it is written twice.
const LARGE: u32 = 16;

/// `(proof ...)` for a check with this number: some lines, or a hole with its cause.
pub fn proof_text(
    t: &Terms,
    names: &Names,
    (check, assertions): (u32, &[TermId]),
    lines: Result<&Lines, &str>,
) -> Made<String> {
    let named = comprehensions(t, assertions).into_iter().collect();
    let mut page = Page { t, names, out: String::new(), named, count: [0; 3], indent: 1 };
    _ = write!(page.out, "(proof :version {VERSION} :check {check}");
    match lines {
        Ok(lines) => page.refutation(lines)?,
        Err(cause) => _ = write!(page.out, "\n  (s1 hole {} false)", quote_symbol(cause)),
    }
    Ok(page.out + ")")
}

struct Page<'a> {
    t: &'a Terms,
    names: &'a Names,
    out: String,
    named: Map<TermId, String>,
    /// Of labels, witnesses and terms.
    count: [usize; 3],
    indent: usize,
}

/// One refutation, while it is written.
struct Scope<'l> {
    lines: &'l Lines,
    /// The line that brings each witness.
    introducers: Map<TermId, usize>,
    recurring: Set<TermId>,
    written: Set<usize>,
    labels: Vec<String>,
}

impl Naming for Page<'_> {
    fn head(&self, t: &Terms, term: TermId) -> Option<String> {
        let subject = t.args(term).last().filter(|_| t.op(term) != Op::Singleton);
        formal_name(t.op(term), Family::of(t, t.sort(*subject.unwrap_or(&term)))).map(str::to_owned)
    }

    fn term(&self, _: &Terms, term: TermId) -> Option<String> {
        self.named.get(&term).cloned()
    }
}

fn terms_of(line: &Line) -> Vec<TermId> {
    match line {
        Line::Step(step) => [&[step.subject], &step.at[..], &step.zero].concat(),
        Line::Refute { assumed, .. } => assumed.clone(),
    }
}

impl Page<'_> {
    fn new_name(&mut self, kind: usize) -> String {
        loop {
            self.count[kind] += 1;
            let name = format!("{}{}", ["s", "w", "t"][kind], self.count[kind]);
            if self.names.meanings(&name).next().is_none() {
                return name;
            }
        }
    }

    fn start(&mut self, text: &str) {
        _ = write!(self.out, "\n{}{text}", "  ".repeat(self.indent));
    }

    fn text(&self, terms: &[TermId]) -> String {
        let mut printer = Printer::new(self.t, self);
        for (position, &term) in terms.iter().enumerate() {
            printer.out.push_str(if position == 0 { "" } else { " " });
            printer.term(term);
        }
        printer.out
    }

    /// Names some constants, and gives `((name sort) ...)`.
    fn declared(&mut self, constants: &[TermId]) -> String {
        let mut pairs = Vec::new();
        for &constant in constants {
            let name = self.new_name(1);
            let mut printer = Printer::new(self.t, self);
            printer.sort(self.t.sort(constant));
            pairs.push(format!("({name} {})", printer.out));
            self.named.insert(constant, name);
        }
        format!("({})", pairs.join(" "))
    }

    fn refutation(&mut self, lines: &Lines) -> Made<()> {
        let (t, mut introducers) = (self.t, Map::default());
        for (at, (line, _)) in lines.iter().enumerate() {
            match line {
                Line::Step(step) => introducers.extend(step.witnesses.iter().map(|&own| (own, at))),
                Line::Refute { .. } => _ = self.named.insert(lines[at].1, String::new()),
            }
        }
        let steps = lines.iter().filter(|(line, _)| matches!(line, Line::Step(_)));
        let roots = Vec::from_iter(steps.flat_map(|(line, _)| terms_of(line)));
        let (mut uses, mut sizes) = (Map::<TermId, u32>::default(), Map::<TermId, u32>::default());
        let parts = t.post_order(&roots, |part| !self.named.contains_key(&part));
        for &part in roots.iter().chain(parts.iter().flat_map(|&part| t.args(part))) {
            *uses.entry(part).or_default() += 1;
        }
        let mut recurring = Set::default();
        for part in parts {
            let size = t
                .args(part)
                .iter()
                .fold(1_u32, |all, arg| all.saturating_add(*sizes.get(arg).unwrap_or(&1)));
            let is_named =
                size > LARGE && uses[&part] > 1 && t.is_closed(part) && t.op(part) != Op::ExtFinite;
            recurring.extend(is_named.then_some(part));
            sizes.insert(part, if is_named { 1 } else { size });
        }
        let mut scope =
            Scope { lines, introducers, recurring, written: Set::default(), labels: Vec::new() };
        (0..lines.len()).try_for_each(|at| self.line(&mut scope, at))?;
        let label = self.new_name(0);
        self.start(&format!("({label} claim false :from ({}))", scope.labels.join(" ")));
        Ok(())
    }

    /// Names what some terms need, but for the constants in `bound`.
    fn prepare(&mut self, scope: &mut Scope, terms: &[TermId], bound: &[TermId]) -> Made<()> {
        for part in self
            .t
            .post_order(terms, |part| !self.named.contains_key(&part) && !bound.contains(&part))
        {
            match self.t.op(part) {
                _ if self.named.contains_key(&part) => {}
                _ if let Some(&at) = scope.introducers.get(&part) => deep(|| self.line(scope, at))?,
                Op::App(symbol) => {
                    let is_own = |own| matches!(own, Binding::Declared(it) | Binding::Implicit(it) | Binding::Variable(it) if it == symbol);
                    if !self.names.meanings(&self.t.symbol(symbol).name).any(is_own) {
                        self.t
                            .args(part)
                            .is_empty()
                            .then_some(())
                            .ok_or("a-function-without-a-name")?;
                        let list = self.declared(&[part]);
                        self.start(&format!("(declare {list})"));
                    }
                }
                _ => {}
            }
            if bound.is_empty()
                && scope.recurring.contains(&part)
                && !self.named.contains_key(&part)
            {
                let (name, text) = (self.new_name(2), self.text(&[part]));
                self.start(&format!("(define {name} {text})"));
                self.named.insert(part, name);
            }
        }
        Ok(())
    }

    fn line(&mut self, scope: &mut Scope, at: usize) -> Made<()> {
        if !scope.written.insert(at) {
            return Ok(());
        }
        let (line, shown) = &scope.lines[at];
        let bound = if let Line::Refute { constants, .. } = line { &constants[..] } else { &[] };
        self.prepare(scope, &terms_of(line), bound)?;
        let label = self.new_name(0);
        match line {
            Line::Step(step) => self.step(&label, step, *shown),
            Line::Refute { constants, assumed, proof } => {
                let outer = self.named.clone();
                let list = self.declared(constants);
                self.start(&format!("({label} refute {list} ({})", self.text(assumed)));
                self.indent += 1;
                self.refutation(proof)?;
                (self.indent, self.named) = (self.indent - 1, outer);
                self.out.push(')');
                self.named.insert(*shown, label.clone());
            }
        }
        scope.labels.extend((*shown != TermId::TRUE).then_some(label));
        Ok(())
    }

    fn step(&mut self, label: &str, step: &Step, shown: TermId) {
        let mut text = match (&step.rule, Rule::NAMED.iter().find(|own| own.1 == step.rule)) {
            (Rule::Law(name), _) => format!("({label} {name}"),
            (_, rule) => {
                format!("({label} {} {}", rule.map_or("", |own| own.0), self.text(&[step.subject]))
            }
        };
        for (key, terms) in [(":at", &step.at), (":zero", &step.zero)] {
            if !terms.is_empty() {
                _ = write!(text, " {key} ({})", self.text(terms));
            }
        }
        if !step.witnesses.is_empty() {
            _ = write!(text, " :witness {}", self.declared(&step.witnesses));
        }
        text.push(')');
        if step.rule == Rule::Given {
            _ = write!(text, "  ; {}", brief(self.t, shown).replace(char::is_control, " "));
        }
        self.start(&text);
    }
}
