//! Sorts and relations of theories that Satchel lacks, which verifiers' preludes mention whether or
//! not a program uses them. Each sort stands as one of ours with as many values, so equality and
//! quantifiers keep their meaning. Their operators are refused.

use super::elaborate::Elaborator;
use super::error::{Error, Result};
use super::names::Binding;
use super::print::brief_sort;
use crate::term::{
    Constructor, Datatype, Field, MAX_WIDTH, Op, Order, SortId, SortKind, SymbolId, TermId, Terms,
};

pub fn order_named(name: &str) -> Option<Order> {
    Some(match name {
        "partial-order" => Order::Partial,
        "linear-order" => Order::Linear,
        "tree-order" => Order::Tree,
        "piecewise-linear-order" => Order::PiecewiseLinear,
        _ => return None,
    })
}

fn constructor(name: &str, fields: &[(&str, SortId)]) -> Constructor {
    let field = |&(name, sort): &(&str, SortId)| Field { name: name.to_owned(), sort };
    Constructor { name: name.to_owned(), fields: fields.iter().map(field).collect() }
}

impl Elaborator<'_, '_> {
    fn stand_in(
        &mut self,
        name: String,
        constructors: impl FnOnce(&mut Terms) -> Vec<Constructor>,
    ) -> SortId {
        *self.names.foreign_sorts.entry(name.clone()).or_insert_with(|| {
            let (is_indexed, constructors) = (name.starts_with('('), constructors(self.terms));
            self.terms.declare_datatype(Datatype {
                name,
                is_indexed,
                constructors,
                ..Datatype::default()
            })
        })
    }

    pub(super) fn rounding_mode(&mut self) -> SortId {
        let modes = ["RNE", "RNA", "RTP", "RTN", "RTZ"];
        self.stand_in("RoundingMode".to_owned(), |_| {
            modes.map(|mode| constructor(mode, &[])).into()
        })
    }

    /// One of the five modes, under its short or its long name.
    pub(super) fn rounding_constant(&mut self, name: &str) -> Option<TermId> {
        let number = match name {
            "RNE" | "roundNearestTiesToEven" => 0,
            "RNA" | "roundNearestTiesToAway" => 1,
            "RTP" | "roundTowardPositive" => 2,
            "RTN" | "roundTowardNegative" => 3,
            "RTZ" | "roundTowardZero" => 4,
            _ => return None,
        };
        let sort = self.rounding_mode();
        Some(self.terms.make(Op::Construct(number), &[], sort))
    }

    /// Two infinities, one NaN, and the finite numbers. Their exponent is not all ones, so they are
    /// told apart by how many ones it begins with, and by the bits that follow the first zero.
    pub(super) fn float_sort(&mut self, exponent: u32, significand: u32) -> Result<SortId> {
        if !(2..=64).contains(&exponent) || !(2..=MAX_WIDTH / 2).contains(&significand) {
            let what = "floating-point numbers with that many bits of exponent or significand";
            return Err(super::Error::unsupported(what));
        }
        Ok(self.stand_in(format!("(_ FloatingPoint {exponent} {significand})"), |terms| {
            let finite = (0..exponent).map(|ones| {
                let bits = terms.intern_sort(SortKind::BitVec(exponent - 1 - ones + significand));
                constructor(&format!("@float{ones}"), &[(&format!("@bits{ones}"), bits)])
            });
            finite.chain(["@+oo", "@-oo", "@NaN"].map(|name| constructor(name, &[]))).collect()
        }))
    }

    /// There are countably many regular languages.
    pub(super) fn regex_sort(&mut self, word: SortId) -> SortId {
        let name = format!("(RegEx {})", brief_sort(self.terms, word));
        self.stand_in(name, |_| vec![constructor("@regex", &[("@number", SortId::INT)])])
    }

    /// A constructor of a stand-in, as a printed model has it.
    pub(super) fn foreign_constructor(&self, name: &str, sort: SortId) -> Option<Binding> {
        let data = self.terms.datatype(sort).filter(|data| data.is_indexed)?;
        let number = data.constructors.iter().position(|constructor| constructor.name == name)?;
        Some(Binding::Constructor(sort, number as u32))
    }

    /// `((_ partial-order n) x y)` and its kin: a relation that is declared, with its axioms, where
    /// it is first used.
    pub(super) fn special_order(
        &mut self,
        name: &str,
        (order, number): (Order, u32),
        args: &[TermId],
    ) -> Result<TermId> {
        self.count(name, args, 2)?;
        // No script can write a name with a bar.
        let (key, sort) = (format!("{name}|{number}"), self.element(self.terms.sort(args[0]))?);
        let args = self.fit(name, &[sort, sort], args)?;
        let known = self.names.meanings(&key).find_map(|binding| match binding {
            Binding::Implicit(symbol) if self.terms.symbol(symbol).parameters[0] == sort => {
                Some(symbol)
            }
            _ => None,
        });
        if known.is_none() && self.is_for_value {
            return Err(Error::unsupported("the value of an order that no assertion mentions"));
        }
        let relation = known.unwrap_or_else(|| {
            let name = format!("{name}!{number}");
            let relation = self.terms.input_function(&name, &[sort, sort], SortId::BOOL);
            self.terms.mark_order(relation, order, number);
            self.names.bind(&key, Binding::Implicit(relation));
            self.names.axioms.extend(order_axioms(self.terms, relation, order, sort));
            relation
        });
        Ok(self.terms.app(relation, &args))
    }
}

fn order_axioms(terms: &mut Terms, relation: SymbolId, order: Order, sort: SortId) -> Vec<TermId> {
    let [x, y, z] = [0, 1, 2].map(|number| terms.make(Op::Var(number), &[], sort));
    let [xx, xy, yx, yz, zy, xz, zx] = [[x, x], [x, y], [y, x], [y, z], [z, y], [x, z], [z, x]]
        .map(|pair| terms.app(relation, &pair));
    let mut test = |op, args: &[TermId]| terms.make(op, args, SortId::BOOL);
    let (same, comparable) = (test(Op::Eq, &[x, y]), test(Op::Or, &[yz, zy]));
    let mut axioms = vec![test(Op::Forall, &[x, xx])];
    let mut rules = vec![(vec![x, y], [xy, yx], same), (vec![x, y, z], [xy, yz], xz)];
    match order {
        Order::Partial => {}
        Order::Linear => axioms.push(test(Op::Forall, &[y, z, comparable])),
        Order::Tree => rules.push((vec![x, y, z], [yx, zx], comparable)),
        Order::PiecewiseLinear => {
            rules
                .extend([[yx, zx], [xy, xz]].map(|premises| (vec![x, y, z], premises, comparable)));
        }
    }
    for (mut args, premises, conclusion) in rules {
        let (both, trigger) = (test(Op::And, &premises), test(Op::Trigger, &premises));
        let rule = test(Op::Implies, &[both, conclusion]);
        args.push(test(Op::Patterns, &[rule, trigger]));
        axioms.push(test(Op::Forall, &args));
    }
    axioms
}
