//! Values as people like to read them: `[0..3: 7, else: 0]`, `{2×3, 5}`. Ranges are half-open.

use std::fmt::Write;

use crate::model::evaluation::datum::{BOTTOM, Datum, FINITE, ILL_SORTED, RecordId, Tag};
use crate::model::evaluation::evaluator::{Evaluator, Halt, Outcome};
use crate::model::evaluation::linear::Linear;
use crate::model::evaluation::table::{Span, Table};
use crate::model::{Model, Value};
use crate::smtlib::{quote_string, quote_symbol, term_text};
use crate::term::{Int, Map, Set, SortId, SortKind, Terms, deep};

/// A longer text is cut short.
const MAX_BYTES: usize = 1 << 16;
/// A run of up to so many keys is listed key by key.
const SHORT_RUN: usize = 2;
/// A sequence of up to so many cells is listed without its indices.
const SHORT_SEQUENCE: usize = 32;

impl Model {
    /// One line that describes a value. It ends in `…` where it was too long to finish.
    pub fn render(&self, terms: &Terms, value: &Value, sort: SortId) -> String {
        let evaluator = Evaluator::alone(terms, self);
        let mut renderer =
            Renderer { evaluator, out: String::new(), shared: Map::default(), labels: 0 };
        let datum = renderer.evaluator.import(value, sort);
        let shown = datum.and_then(|datum| {
            if matches!(terms.kind(sort), SortKind::Tree(_)) {
                renderer.find_shared(&datum)?;
            }
            renderer.datum(&datum, sort)
        });
        if shown.is_err() {
            renderer.out.push('…');
        }
        renderer.out
    }
}

struct Renderer<'a> {
    evaluator: Evaluator<'a>,
    out: String,
    /// The subtrees that occur twice, each with its label once it has been shown.
    shared: Map<RecordId, Option<usize>>,
    labels: usize,
}

impl Renderer<'_> {
    fn put(&mut self, text: impl std::fmt::Display) -> Outcome<()> {
        if self.out.len() > MAX_BYTES {
            return Err(Halt::Stuck("a value is too long to show"));
        }
        write!(self.out, "{text}").map_err(|_| ILL_SORTED)
    }

    /// Starts the next item of a list.
    fn item(&mut self) -> Outcome<()> {
        if self.out.ends_with(['(', '[', '{']) { Ok(()) } else { self.put(", ") }
    }

    fn datum(&mut self, datum: &Datum, sort: SortId) -> Outcome<()> {
        let kind = self.evaluator.terms.kind(sort);
        match (datum, kind) {
            (Datum::Scalar(Value::Int(n)), SortKind::BitVec(width)) => match width as usize {
                width if width % 4 == 0 => self.put(format!("#x{n:00$x}", width / 4)),
                width => self.put(format!("#b{n:0width$b}")),
            },
            (Datum::Scalar(Value::Int(n)), SortKind::Declared(name)) => {
                self.put(format!("{}#{n}", quote_symbol(self.evaluator.terms.sort_name(name))))
            }
            (Datum::Scalar(Value::Int(number)), _) => self.put(number),
            (Datum::Scalar(Value::Bool(value)), _) => self.put(value),
            (Datum::Scalar(Value::Real(number)), _) => self.put(number),
            (Datum::Scalar(Value::Text(text)), _) => self.put(quote_string(text)),
            (Datum::Closure(term, _), _) => self.put(term_text(&self.evaluator.terms, *term)),
            (Datum::Table(table), SortKind::Array(_, cell)) => deep(|| self.array(table, cell)),
            (Datum::Table(table), _) => deep(|| self.bag(table, sort)),
            (_, SortKind::Vec(cell)) => deep(|| self.vector("vec", datum, cell)),
            (_, SortKind::Seq(cell)) => deep(|| self.sequence(datum, cell)),
            _ => deep(|| self.constructed(datum, sort, kind)),
        }
    }

    /// The children of a tree that is a node.
    fn children(&mut self, tree: &Datum) -> Outcome<Vec<Datum>> {
        let record = self.evaluator.open(tree)?;
        let is_node = matches!(record.tag, Tag::Constructor(_));
        Ok(record.fields.iter().skip(1).filter(|_| is_node).cloned().collect())
    }

    /// Notes the subtrees of more than one node that a tree has twice.
    fn find_shared(&mut self, tree: &Datum) -> Outcome<()> {
        let (mut stack, mut seen) = (vec![tree.clone()], Set::default());
        while let Some(next) = stack.pop() {
            let (children, Datum::Record(id)) = (self.children(&next)?, next) else { continue };
            if seen.insert(id) {
                stack.extend(children);
            } else if children
                .iter()
                .any(|child| self.children(child).is_ok_and(|below| !below.is_empty()))
            {
                self.shared.insert(id, None);
            }
        }
        Ok(())
    }

    fn constructed(&mut self, datum: &Datum, sort: SortId, kind: SortKind) -> Outcome<()> {
        if let Datum::Record(id) = datum
            && let Some(label) = self.shared.get_mut(id)
        {
            if let Some(label) = *label {
                return self.put(format!("#{label}"));
            }
            self.labels += 1;
            *label = Some(self.labels);
            self.put(format!("#{}=", self.labels))?;
        }
        let record = self.evaluator.open(datum)?;
        if let (Some(pump), SortKind::Tree(label)) = (self.evaluator.pump(&record)?, kind) {
            self.put(format!("repeat({}", &pump.steps / pump.period()))?;
            for turn in (0..pump.period()).map(|depth| pump.turn(depth)) {
                self.put(", node(")?;
                self.datum(turn.label, label)?;
                self.put(if turn.descends_left { ", _, " } else { ", " })?;
                self.datum(turn.sibling, sort)?;
                self.put(if turn.descends_left { ")" } else { ", _)" })?;
            }
            self.put(") above ")?;
            return self.datum(&pump.below, sort);
        }
        let Tag::Constructor(constructor) = record.tag else { return Err(ILL_SORTED) };
        let name = match (self.evaluator.terms.datatype(sort), kind, record.tag) {
            (Some(datatype), ..) if datatype.is_tuple && !record.fields.is_empty() => "".into(),
            (Some(datatype), ..) => quote_symbol(&datatype.constructors[constructor as usize].name),
            (_, SortKind::ExtInt, FINITE) => return self.datum(&record.fields[0], SortId::INT),
            (_, SortKind::ExtInt, tag) => if tag == BOTTOM { "-∞" } else { "∞" }.into(),
            _ => if record.fields.is_empty() { "empty" } else { "node" }.into(),
        };
        self.put(name.into_owned())?;
        if record.fields.is_empty() {
            return Ok(());
        }
        self.put('(')?;
        for (field, sort) in record.fields.iter().zip(self.evaluator.field_sorts(sort, constructor))
        {
            self.item()?;
            self.datum(field, sort)?;
        }
        self.put(')')
    }

    fn key(&mut self, position: &Int, index: SortId) -> Outcome<()> {
        self.evaluator.nth(index, position).and_then(|key| self.datum(&key, index))
    }

    /// Keys without an order of their own are given by their ranks.
    fn keys(&mut self, span: &Span, index: SortId) -> Outcome<()> {
        let numbered = self.evaluator.is_numbered(index);
        let size = self.evaluator.finite_size(index);
        self.put(if numbered { "" } else { "values " })?;
        for (bound, dots) in [(&span.start, ".."), (&span.end, "")] {
            match bound {
                Some(_) if *bound == size && numbered => {}
                Some(bound) if numbered => self.key(bound, index)?,
                Some(bound) => self.put(bound)?,
                None => {}
            }
            self.put(dots)?;
        }
        Ok(())
    }

    /// One cell, or the first few of a pattern.
    fn cells(&mut self, span: &Span, sort: SortId) -> Outcome<()> {
        if let Some(cell) = span.pattern.constant() {
            return self.datum(cell, sort);
        }
        let (period, ramps) = (span.pattern.cells().len(), span.pattern.has_ramp());
        let shown = if ramps { 3 * period } else { period };
        let last_turns = span.end.as_ref().map(|end| end - shown);
        let first = span.start.clone().or(last_turns).unwrap_or_default();
        self.put(if !ramps {
            "repeat("
        } else if span.start.is_none() {
            "(..."
        } else {
            "("
        })?;
        for offset in 0..shown {
            self.item()?;
            let cell = self.evaluator.cell(span.pattern, &Linear::of(&first + offset))?;
            self.datum(&cell, sort)?;
        }
        self.put(if ramps && span.start.is_some() { ", ...)" } else { ")" })
    }

    /// Lists what differs from `background`; `between` comes between keys and cells that are shown.
    fn entries(
        &mut self,
        spans: &[Span],
        (index, cell): (SortId, SortId),
        background: Option<&Datum>,
        between: fn(Option<&Datum>) -> Option<&'static str>,
    ) -> Outcome<()> {
        let (unranked, ranked) = self.evaluator.split_at_ranks(spans, index);
        for (place, span) in ranked.iter().chain(&unranked).enumerate() {
            if let (Some(held), Some(background)) = (span.pattern.constant(), background)
                && self.evaluator.equal(held, background)?
            {
                continue;
            }
            let is_short = place >= ranked.len() || !self.evaluator.is_numbered(index);
            let limit = match span.pattern.constant() {
                _ if place >= ranked.len() => usize::MAX,
                Some(_) if !is_short => SHORT_RUN,
                _ => 4 * span.pattern.cells().len() + 4,
            };
            let Some(positions) = span.positions(limit) else {
                self.item()?;
                self.keys(span, index)?;
                if let Some(between) = between(span.pattern.constant()) {
                    self.put(between)?;
                    self.cells(span, cell)?;
                }
                continue;
            };
            for position in positions {
                let held = self.evaluator.cell(span.pattern, &Linear::of(position.clone()))?;
                if Some(&held) != background {
                    self.item()?;
                    self.key(&position, index)?;
                    if let Some(between) = between(Some(&held)) {
                        self.put(between)?;
                        self.datum(&held, cell)?;
                    }
                }
            }
        }
        Ok(())
    }

    fn array(&mut self, table: &Table, cell: SortId) -> Outcome<()> {
        let spans = self.evaluator.spans(table);
        let background = self.evaluator.background(&spans)?;
        let is_background = |span: &Span| span.pattern.constant() == Some(&background);
        let background = Some(&background).filter(|_| spans.iter().any(is_background));
        self.put('[')?;
        self.entries(&spans, (table.index(), cell), background, |_| Some(": "))?;
        if let Some(background) = background {
            self.item()?;
            self.put("else: ")?;
            self.datum(background, cell)?;
        }
        self.put(']')
    }

    fn sequence(&mut self, datum: &Datum, cell: SortId) -> Outcome<()> {
        let sequence = self.evaluator.vector(datum)?;
        let Ok(length @ ..=SHORT_SEQUENCE) = usize::try_from(&sequence.end.constant) else {
            return self.vector("seq", datum, cell);
        };
        self.put('[')?;
        for index in 0..length {
            let held = self.evaluator.read(&sequence.cells, &Datum::int(index))?;
            self.item()?;
            self.datum(&held, cell)?;
        }
        self.put(']')
    }

    fn vector(&mut self, word: &str, datum: &Datum, cell: SortId) -> Outcome<()> {
        let vector = self.evaluator.vector(datum)?;
        let (fst, end) = (&vector.fst.constant, &vector.end.constant);
        self.put(format!("{word} {fst}..{end} "))?;
        let spans = match &vector.cells {
            Datum::Table(table) => table.runs().spans(Some(fst), Some(end)),
            Datum::Closure(term, _) => return self.put(term_text(&self.evaluator.terms, *term)),
            _ => return Err(ILL_SORTED),
        };
        self.put('[')?;
        self.entries(&spans, (SortId::INT, cell), None, |_| Some(": "))?;
        self.put(']')
    }

    fn bag(&mut self, table: &Table, sort: SortId) -> Outcome<()> {
        let sorts = self.evaluator.terms.index_and_cell(sort).ok_or(ILL_SORTED)?;
        let absent = self.evaluator.cell_for(Linear::default(), sort)?;
        let spans = self.evaluator.spans(table);
        self.put('{')?;
        self.entries(&spans, sorts, Some(&absent), |count| {
            let once = count.is_some_and(|n| n.number().is_ok_and(|n| n == Linear::of(1)));
            (!once).then_some("×")
        })?;
        self.put('}')
    }
}
