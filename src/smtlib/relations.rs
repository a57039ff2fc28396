//! cvc5's operators on relations and tables, spelled out over products, filters, images and folds.

use super::builtin::{Built, exactly};
use super::elaborate::Elaborator;
use super::error::{Error, Result};
use super::sexp::Sexp;
use super::spellings::Relational;
use crate::term::{Family, Mismatch, Op, SortId, SortKind, TermId, Terms};

/// One application. The variables that it binds are numbered from `depth`.
struct Spelling<'t> {
    terms: &'t mut Terms,
    family: Family,
    depth: u32,
}

impl<'a> Elaborator<'_, 'a> {
    pub(super) fn relational(
        &mut self,
        name: &str,
        (operator, family): (Relational, Family),
        indices: &[u32],
        args: &[TermId],
    ) -> Result<TermId> {
        let mut spelling = Spelling { terms: self.terms, family, depth: self.depth as u32 };
        spelling
            .build(operator, indices, args)
            .map_err(|mismatch| self.mismatch(name, args, mismatch))
    }

    /// `(set.comprehension ((x S) ...) predicate term)`. It is a filter if the predicate takes its
    /// variable from a set or a range.
    pub(super) fn comprehension(&mut self, sexp: Sexp<'a>) -> Result<TermId> {
        let [_, list, predicate, term] =
            sexp.parts("`(set.comprehension ((name sort) ...) term term)`")?;
        self.with_variables(list, |this, variables| {
            let (predicate, term) = (this.term_of(predicate, SortId::BOOL)?, this.term(term)?);
            let sort = SortKind::Set(this.element(this.terms.sort(term))?);
            let sort = this.terms.intern_sort(sort);
            if let Some(source) = source_of(this.terms, variables, predicate) {
                let test = this.bind(Op::Lambda, variables, predicate)?;
                let kept = this.terms.make(Op::Filter, &[test, source], this.terms.sort(source));
                let function = this.bind(Op::Lambda, variables, term)?;
                return Ok(this.terms.make(Op::Image, &[function, kept], sort));
            }
            let y = this.variable(this.depth, this.terms.sort(term))?;
            let reached = this.terms.make(Op::Eq, &[y, term], SortId::BOOL);
            let both = this.terms.make(Op::And, &[predicate, reached], SortId::BOOL);
            let belongs = this.bind(Op::Exists, variables, both)?;
            if this.terms.free(belongs) != [y] {
                let what =
                    "a comprehension that mentions a bound variable, and takes its own from no set";
                return Err(Error::unsupported(what));
            }
            let predicate = this.bind(Op::Lambda, &[y], belongs)?;
            Ok(this.terms.comprehension(predicate, sort))
        })
    }
}

/// A set that the predicate keeps its one variable in, by membership or between two bounds.
fn source_of(terms: &mut Terms, variables: &[TermId], predicate: TermId) -> Option<TermId> {
    let &[x] = variables else { return None };
    let conjunctions = terms.post_order(&[predicate], |part| terms.op(part) == Op::And);
    let conjuncts = conjunctions.iter().flat_map(|&conjunction| terms.args(conjunction));
    let (mut low, mut high) = (None, None);
    for &part in conjuncts.chain([&predicate]) {
        let &[a, b] = terms.args(part) else { continue };
        let is_fixed = |side| !terms.free(side).contains(&x);
        match (terms.op(part), terms.kind(terms.sort(b))) {
            (Op::Member, SortKind::Set(_)) if a == x && is_fixed(b) => return Some(b),
            (Op::Le | Op::Lt, SortKind::Int) if a == x && is_fixed(b) => high = Some(b),
            (Op::Le | Op::Lt, SortKind::Int) if b == x && is_fixed(a) => low = Some(a),
            _ => {}
        }
    }
    terms.apply(Op::Range, Family::Any, &[low?, high?]).ok()
}

impl Spelling<'_> {
    fn apply(&mut self, op: Op, args: &[TermId]) -> Built {
        self.terms.apply(op, self.family, args)
    }

    fn element(&self, collection: TermId, at: usize) -> Result<SortId, Mismatch> {
        match (self.terms.kind(self.terms.sort(collection)), self.family) {
            (SortKind::Set(element), Family::Set) | (SortKind::Bag(element), Family::Bag) => {
                Ok(element)
            }
            (_, Family::Set) => Err(Mismatch::Kind(at, "a set")),
            _ => Err(Mismatch::Kind(at, "a bag")),
        }
    }

    /// The number of columns of the argument at this position.
    fn width(&self, args: &[TermId], at: usize) -> Result<u32, Mismatch> {
        let columns = self.terms.columns(self.element(args[at], at)?);
        Ok(columns.ok_or(Mismatch::Kind(at, "a set or bag of tuples"))?.len() as u32)
    }

    fn column(&mut self, row: TermId, number: u32) -> Built {
        let sort =
            self.terms.columns(self.terms.sort(row)).and_then(|all| all.get(number as usize));
        let sort =
            *sort.ok_or(Mismatch::Kind(0, "tuples with all the positions that are named"))?;
        Ok(self.terms.make(Op::Field(0, number), &[row], sort))
    }

    fn project(&mut self, row: TermId, numbers: &[u32]) -> Built {
        let fields = numbers.iter().map(|&number| self.column(row, number));
        let fields = fields.collect::<Result<Vec<_>, _>>()?;
        let sorts: Vec<SortId> = fields.iter().map(|&field| self.terms.sort(field)).collect();
        let sort = self.terms.tuple_sort(&sorts);
        Ok(self.terms.make(Op::Construct(0), &fields, sort))
    }

    /// A filter or an image, with its function given on a variable.
    fn each(
        &mut self,
        op: Op,
        source: TermId,
        body: impl FnOnce(&mut Self, TermId) -> Built,
    ) -> Built {
        let row = self.terms.make(Op::Var(self.depth), &[], self.element(source, 0)?);
        self.depth += 1;
        let body = body(self, row)?;
        self.depth -= 1;
        let function = self.terms.lambda(&[row], body);
        self.apply(op, &[function, source])
    }

    fn projection(&mut self, source: TermId, numbers: &[u32]) -> Built {
        self.each(Op::Image, source, |this, row| this.project(row, numbers))
    }

    /// The rows of the product in which each pair of columns, one of either side, is equal.
    fn join(&mut self, args: &[TermId], pairs: &[[u32; 2]]) -> Built {
        let (left, right) = (self.width(args, 0)?, self.width(args, 1)?);
        let product = self.apply(Op::Product, args)?;
        self.each(Op::Filter, product, |this, row| {
            let mut equations = Vec::new();
            for &[a, b] in pairs {
                if a >= left || b >= right {
                    return Err(Mismatch::Kind(
                        usize::from(a < left),
                        "tuples with the joined positions",
                    ));
                }
                let sides = [this.column(row, a)?, this.column(row, left + b)?];
                if this.terms.sort(sides[0]) != this.terms.sort(sides[1]) {
                    return Err(Mismatch::Kind(
                        1,
                        "tuples whose joined positions have the sorts of the first's",
                    ));
                }
                equations.push(this.apply(Op::Eq, &sides)?);
            }
            this.apply(Op::And, &equations)
        })
    }

    /// The rows that agree with `row` in some columns.
    fn part(&mut self, source: TermId, row: TermId, numbers: &[u32]) -> Built {
        self.each(Op::Filter, source, |this, other| {
            let mut equations = Vec::new();
            for &number in numbers {
                let sides = [this.column(other, number)?, this.column(row, number)?];
                equations.push(this.apply(Op::Eq, &sides)?);
            }
            this.apply(Op::And, &equations)
        })
    }

    /// Each element's class, once. An empty collection has one class, which is empty.
    fn classes(&mut self, source: TermId, class: impl FnOnce(&mut Self, TermId) -> Built) -> Built {
        let mut classes = self.each(Op::Image, source, class)?;
        if self.family == Family::Bag {
            classes = self.apply(Op::Support, &[classes])?;
        }
        let empty = self.terms.make(Op::Empty, &[], self.terms.sort(source));
        let alone = self.terms.make(Op::Singleton, &[empty], self.terms.sort(classes));
        let is_empty = self.apply(Op::Eq, &[source, empty])?;
        self.apply(Op::Ite, &[is_empty, alone, classes])
    }

    fn build(&mut self, operator: Relational, indices: &[u32], args: &[TermId]) -> Built {
        match operator {
            Relational::Project if self.family == Family::Any => {
                let [row] = exactly(args)?;
                self.terms.columns(self.terms.sort(row)).ok_or(Mismatch::Kind(0, "a tuple"))?;
                self.project(row, indices)
            }
            Relational::Project => exactly::<1>(args)
                .and_then(|_| self.width(args, 0))
                .and_then(|_| self.projection(args[0], indices)),
            Relational::Transpose => {
                let [source] = exactly(args)?;
                let reversed: Vec<u32> = (0..self.width(args, 0)?).rev().collect();
                self.projection(source, &reversed)
            }
            Relational::Identity => match (exactly(args)?, self.width(args, 0)?) {
                ([source], 1) => self.projection(source, &[0, 0]),
                _ => Err(Mismatch::Kind(0, "a relation with one column")),
            },
            Relational::Compose => {
                exactly::<2>(args)?;
                let (left, right) = (self.width(args, 0)?, self.width(args, 1)?);
                let joined = self.join(args, &[[left.wrapping_sub(1), 0]])?;
                let kept: Vec<u32> = (0..left - 1).chain(left + 1..left + right).collect();
                self.projection(joined, &kept)
            }
            Relational::Join => match (exactly::<2>(args)?, indices.as_chunks()) {
                (_, (pairs, [])) => self.join(args, pairs),
                _ => Err(Mismatch::Kind(1, "a position for each of the first's")),
            },
            Relational::JoinImage => self.join_image(args),
            Relational::Group => {
                let ([source], _) = (exactly(args)?, self.width(args, 0)?);
                self.classes(source, |this, row| this.part(source, row, indices))
            }
            Relational::Aggregate => {
                let ([function, start, source], _) = (exactly(args)?, self.width(args, 2)?);
                let groups = self.classes(source, |this, row| this.part(source, row, indices))?;
                self.each(Op::Image, groups, |this, group| {
                    this.apply(Op::Fold, &[function, start, group])
                })
            }
            Relational::Partition => {
                let ([related, source], _) = (exactly(args)?, self.element(args[1], 1)?);
                let classes = self.classes(source, |this, x| {
                    this.each(Op::Filter, source, |this, y| {
                        this.apply(Op::Select, &[related, x, y])
                    })
                });
                classes.or(Err(Mismatch::Kind(0, "a predicate on two elements")))
            }
        }
    }

    /// The first columns that have at least so many rows. For none, cvc5 gives the universe.
    fn join_image(&mut self, args: &[TermId]) -> Built {
        let [source, least] = exactly(args)?;
        if self.width(args, 0)? != 2 {
            return Err(Mismatch::Kind(0, "a relation with two columns"));
        }
        let count = self.terms.as_int(least).filter(|count| **count >= 0.into());
        let count = count.ok_or(Mismatch::Kind(1, "a numeral"))?.clone();
        let busy = self.each(Op::Filter, source, |this, row| {
            let part = this.part(source, row, &[0])?;
            let size = this.apply(Op::Card, &[part])?;
            this.apply(Op::Le, &[least, size])
        })?;
        let image = self.projection(busy, &[0])?;
        Ok(if count.is_zero() {
            self.terms.make(Op::Universe, &[], self.terms.sort(image))
        } else {
            image
        })
    }
}
