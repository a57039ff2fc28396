//! Our terms as Z3's. Each is translated once for all the engines of a context.

use dashu_int::ops::BitTest;
use z3_sys::{Z3_ast, Z3_func_decl, Z3_sort, Z3_symbol};

use super::api::{Ast, Raws, Z3, c_string};
use super::bit_vectors::bit_vector;
use super::shape::{Shape, Theories};
use super::sorts::Sorts;
use crate::budget::{Reason, unguarded};
use crate::engine::numbering::opaque_literal;
use crate::engine::{Mode, failure, is_plain_operator};
use crate::term::{Definition, Map, Op, Order, SortId, SymbolId, TermId, Terms, deep};

/// Z3 never frees a name made of text, so ours are numbers, in one series for each of these.
#[derive(Clone, Copy)]
enum Series {
    Symbol,
    Leaf,
    Rank,
}

struct Translated {
    ast: Ast,
    shape: Shape,
    /// What a solver must be told of it.
    axiom: Option<Ast>,
}

pub struct Translator {
    pub z3: Z3,
    pub sorts: Sorts,
    /// Distinct elements of opaque sorts, for any model to use.
    pub elements: Map<SortId, Vec<Ast>>,
    /// By id, as are the functions, so that the latest can be dropped without a search.
    terms: Vec<Option<Translated>>,
    functions: Vec<Option<Ast>>,
    /// The functions that stand for operators which Z3 lacks, by result and argument sorts.
    stand_ins: Map<(Op, Vec<SortId>), Ast>,
    /// How many recursive functions have been defined.
    definitions: u64,
}

/// The place for an id in a table.
fn slot<T>(table: &mut Vec<Option<T>>, index: usize) -> &mut Option<T> {
    if table.len() <= index {
        table.resize_with(index + 1, || None);
    }
    &mut table[index]
}

impl Translator {
    pub fn new(z3: Z3, mode: Mode) -> Translator {
        Translator {
            z3,
            sorts: Sorts::new(z3, mode),
            elements: Map::default(),
            terms: Vec::new(),
            functions: Vec::new(),
            stand_ins: Map::default(),
            definitions: 0,
        }
    }

    pub fn keep_ids_below(&mut self, terms: usize, symbols: usize) {
        self.terms.truncate(terms);
        self.functions.truncate(symbols);
    }

    fn known(&self, term: TermId) -> Option<&Translated> {
        self.terms.get(term.index())?.as_ref()
    }

    /// The result lasts as long as the term's id.
    pub fn term(&mut self, terms: &Terms, root: TermId) -> Result<Z3_ast, Reason> {
        if let Some(known) = self.known(root) {
            return Ok(known.ast.raw);
        }
        let mut stack = vec![root];
        while let Some(&term) = stack.last() {
            if self.known(term).is_some() {
                stack.pop();
                continue;
            }
            let waiting = stack.len();
            stack.extend(terms.args(term).iter().rev().filter(|&&arg| self.known(arg).is_none()));
            if stack.len() == waiting {
                let (mut arguments, mut shape) = (Raws::new(), Shape::at_root(terms, term));
                for argument in terms.args(term).iter().filter_map(|&arg| self.known(arg)) {
                    arguments.push(argument.ast.raw);
                    shape.add_argument(argument.shape);
                }
                self.sorts.mode.admits(terms, term)?;
                let (ast, axiom) = if self.sorts.mode.fills_unknown_domain(terms, term) {
                    shape.theories.add(Theories::AXIOMS);
                    let (array, axiom) = self.array_by_axiom(terms, term, &arguments)?;
                    (array, Some(axiom))
                } else {
                    (self.node(terms, term, &arguments)?, None)
                };
                *slot(&mut self.terms, term.index()) = Some(Translated { ast, shape, axiom });
                stack.pop();
            }
        }
        self.term(terms, root)
    }

    /// Of a term that has been translated.
    pub fn shape(&self, term: TermId) -> Shape {
        self.known(term).map_or(Shape::default(), |known| known.shape)
    }

    pub fn function(&mut self, terms: &Terms, symbol: SymbolId) -> Result<Z3_func_decl, Reason> {
        if let Some(function) = slot(&mut self.functions, symbol.index()) {
            return Ok(function.as_declaration());
        }
        let signature = terms.symbol(symbol);
        let domain = signature.parameters.iter().map(|&sort| self.sorts.get(terms, sort));
        let domain = domain.collect::<Result<Vec<_>, _>>()?;
        let range = self.sorts.get(terms, signature.result)?;
        if let (Mode::Matching, Some(&element)) = (self.sorts.mode, domain.first()) {
            if let Some(order) = terms.special_order(symbol)
                && let Some(relation) = special_order(self.z3, order, element)
            {
                *slot(&mut self.functions, symbol.index()) = Some(relation?);
                return self.function(terms, symbol);
            } else if let Some(definition) = terms.definition(symbol) {
                return unguarded(|| self.recursive(terms, symbol, definition, &domain, range));
            }
        }
        let name = self.name(Series::Symbol, symbol.index())?;
        let function =
            make!(self.z3, Z3_mk_func_decl(name, domain.len() as u32, domain.as_ptr(), range))?;
        Ok(slot(&mut self.functions, symbol.index()).insert(function).as_declaration())
    }

    /// Z3 unfolds such a function on demand.
    fn recursive(
        &mut self,
        terms: &Terms,
        symbol: SymbolId,
        definition: &Definition,
        domain: &[Z3_sort],
        range: Z3_sort,
    ) -> Result<Z3_func_decl, Reason> {
        // A definition lasts as long as the context, so a symbol's number may have had another.
        self.definitions += 1;
        let (z3, name) = (self.z3, self.z3.name(&c_string(format!("rec{}", self.definitions)))?);
        let count = domain.len() as u32;
        let made = make!(z3, Z3_mk_rec_func_decl(name, count, domain.as_ptr(), range))?;
        let function = slot(&mut self.functions, symbol.index()).insert(made).as_declaration();
        let parameters = definition.parameters.iter().map(|&each| self.term(terms, each));
        let mut parameters = parameters.collect::<Result<Vec<_>, _>>()?;
        let body = deep(|| self.term(terms, definition.body))?;
        call!(z3, Z3_add_rec_def(function, count, parameters.as_mut_ptr(), body));
        z3.status().and(Ok(function))
    }

    /// The term with an uninterpreted function for its operator. Every model of ours gives that function
    /// a meaning, so what Z3 refutes this way has no model.
    fn uninterpreted(
        &mut self,
        terms: &Terms,
        term: TermId,
        args: &[Z3_ast],
    ) -> Result<Ast, Reason> {
        let parts = std::iter::once(&term).chain(terms.args(term));
        let key = (terms.op(term), parts.map(|&part| terms.sort(part)).collect::<Vec<_>>());
        if !self.stand_ins.contains_key(&key) {
            let sorts = key.1.iter().map(|&sort| self.sorts.get(terms, sort));
            let sorts = sorts.collect::<Result<Vec<_>, _>>()?;
            let (count, domain) = (args.len() as u32, sorts[1..].as_ptr());
            let made =
                make!(self.z3, Z3_mk_fresh_func_decl(c"op".as_ptr(), count, domain, sorts[0]));
            self.stand_ins.insert(key.clone(), made?);
        }
        self.z3.apply(self.stand_ins[&key].as_declaration(), args)
    }

    /// What a solver must be told about the root of a term that has been translated.
    pub fn axiom(&mut self, terms: &Terms, term: TermId) -> Result<Option<Ast>, Reason> {
        match opaque_literal(terms, term) {
            Some(_) => self.distinctness(terms, term).map(Some),
            None => Ok(self.known(term).and_then(|known| known.axiom.clone())),
        }
    }

    /// `rank(literal) = n`, with another `n` for each literal, which keeps them all apart at a linear cost.
    pub fn distinctness(&mut self, terms: &Terms, literal: TermId) -> Result<Ast, Reason> {
        let (z3, sort) = (self.z3, terms.sort(literal));
        let (domain, int) = (self.sorts.get(terms, sort)?, self.sorts.get(terms, SortId::INT)?);
        let name = self.name(Series::Rank, sort.index())?;
        let function = make!(z3, Z3_mk_func_decl(name, 1, &domain, int))?;
        let rank = z3.apply(function.as_declaration(), &[self.term(terms, literal)?])?;
        let number = z3.numeral(&literal.index().into(), int)?;
        make!(z3, Z3_mk_eq(rank.raw, number.raw))
    }

    fn name(&self, series: Series, index: usize) -> Result<Z3_symbol, Reason> {
        // Z3 numbers its own names from zero up, and refuses numbers from 2^30 on.
        let number = (1 << 28) + 3 * index + series as usize;
        get!(self.z3, Z3_mk_int_symbol(i32::try_from(number).unwrap_or(-1)))
    }

    fn node(&mut self, terms: &Terms, term: TermId, args: &[Z3_ast]) -> Result<Ast, Reason> {
        let (z3, op, sort) = (self.z3, terms.op(term), terms.sort(term));
        let (count, all) = (args.len() as u32, args.as_ptr());
        let first_sort = terms.args(term).first().map_or(sort, |&first| terms.sort(first));
        let is_foreign = match op {
            Op::Le | Op::Lt => !matches!(first_sort, SortId::INT | SortId::REAL),
            _ => !is_plain_operator(op) && !op.binds(),
        };
        match (op, args) {
            _ if is_foreign && self.sorts.mode == Mode::Matching => {
                self.uninterpreted(terms, term, args)
            }
            (Op::True | Op::Hint(_), _) | (Op::And, []) | (Op::Distinct, [] | [_]) => {
                make!(z3, Z3_mk_true())
            }
            (Op::False, _) | (Op::Or, []) => make!(z3, Z3_mk_false()),
            (Op::Numeral(index), _) if !self.sorts.mode.hides(terms, sort) => {
                z3.numeral(terms.integer_at(index), self.sorts.get(terms, sort)?)
            }
            (Op::Decimal(index), _) => {
                let value = terms.rational_at(index);
                let bits = value.numerator().bit_len() + value.denominator().bit_len();
                z3.long_numeral(value, bits, self.sorts.get(terms, sort)?)
            }
            (Op::Numeral(_) | Op::Text(_) | Op::Var(_), _) => {
                let name = self.name(Series::Leaf, term.index())?;
                make!(z3, Z3_mk_const(name, self.sorts.get(terms, sort)?))
            }
            (Op::App(symbol), _) => z3.apply(self.function(terms, symbol)?, args),

            (Op::And | Op::Or | Op::Add | Op::Mul, &[only]) => Ok(z3.hold(only)),
            (Op::Patterns | Op::Trigger, &[first, ..]) => Ok(z3.hold(first)),
            (Op::Not, &[a]) => make!(z3, Z3_mk_not(a)),
            (Op::And, _) => make!(z3, Z3_mk_and(count, all)),
            (Op::Or, _) => make!(z3, Z3_mk_or(count, all)),
            (Op::Implies, &[a, b]) => make!(z3, Z3_mk_implies(a, b)),
            (Op::Xor, &[a, b]) => make!(z3, Z3_mk_xor(a, b)),
            (Op::Eq, &[a, b]) => make!(z3, Z3_mk_eq(a, b)),
            (Op::Distinct, _) => make!(z3, Z3_mk_distinct(count, all)),
            (Op::Ite, &[test, then, other]) => make!(z3, Z3_mk_ite(test, then, other)),
            (Op::Forall | Op::Exists, [bound @ .., body]) => {
                self.quantifier(terms, term, bound, *body)
            }
            (Op::Lambda, &[variable, body]) => match self.pointwise(terms, term, body)? {
                Some(map) => Ok(map),
                None => make!(z3, Z3_mk_lambda_const(1, &variable.cast(), body)),
            },

            (Op::Add, []) => z3.numeral(&0.into(), self.sorts.get(terms, sort)?),
            (Op::Mul, []) => z3.numeral(&1.into(), self.sorts.get(terms, sort)?),
            (Op::Add, _) => make!(z3, Z3_mk_add(count, all)),
            (Op::Sub, _) => make!(z3, Z3_mk_sub(count, all)),
            (Op::Mul, _) => make!(z3, Z3_mk_mul(count, all)),
            (Op::Neg, &[a]) => make!(z3, Z3_mk_unary_minus(a)),
            (Op::Div | Op::RealDiv, &[a, b]) => make!(z3, Z3_mk_div(a, b)),
            (Op::Mod, &[a, b]) => make!(z3, Z3_mk_mod(a, b)),
            (Op::Abs, &[a]) => make!(z3, Z3_mk_abs(a)),
            (Op::Le, &[a, b]) => make!(z3, Z3_mk_le(a, b)),
            (Op::Lt, &[a, b]) => make!(z3, Z3_mk_lt(a, b)),
            (Op::ToReal, &[a]) => make!(z3, Z3_mk_int2real(a)),
            (Op::ToInt, &[a]) => make!(z3, Z3_mk_real2int(a)),
            (Op::IsInt, &[a]) => make!(z3, Z3_mk_is_int(a)),
            (Op::Bv(op), _) => bit_vector(z3, op, args),

            (Op::Construct(number), _) => {
                let constructor = self.sorts.constructor(terms, sort, number)?;
                z3.apply(constructor.function.as_declaration(), args)
            }
            (Op::Is(number), _) => {
                let constructor = self.sorts.constructor(terms, first_sort, number)?;
                z3.apply(constructor.test.as_declaration(), args)
            }
            (Op::Field(number, position), _) => {
                let constructor = self.sorts.constructor(terms, first_sort, number)?;
                let field = constructor.fields.get(position as usize);
                z3.apply(field.ok_or_else(|| unknown_operator(op))?.as_declaration(), args)
            }

            (Op::WeighsAtMost, [_, pairs @ ..]) => {
                let own = terms.args(term);
                let small = |&number: &TermId| i32::try_from(terms.as_int(number)?).ok();
                let weights = Option::<Vec<i32>>::from_iter(own[1..].iter().step_by(2).map(small));
                let (weights, bound) =
                    weights.zip(small(&own[0])).ok_or_else(|| unknown_operator(op))?;
                let formulas = Vec::from_iter(pairs.iter().skip(1).step_by(2).copied());
                make!(z3, Z3_mk_pble(count / 2, formulas.as_ptr(), weights.as_ptr(), bound))
            }

            _ if self.sorts.mode == Mode::Ground => Err(unknown_operator(op)),
            (Op::Select, &[array, index]) => make!(z3, Z3_mk_select(array, index)),
            (Op::Store, &[array, index, cell]) => make!(z3, Z3_mk_store(array, index, cell)),
            (Op::ConstArray, &[cell]) => self.constant_array(terms, sort, cell),
            _ => Err(unknown_operator(op)),
        }
    }

    pub fn constant_array(
        &mut self,
        terms: &Terms,
        sort: SortId,
        cell: Z3_ast,
    ) -> Result<Ast, Reason> {
        let (index, _) = terms.index_and_cell(sort).ok_or_else(|| failure("not an array"))?;
        make!(self.z3, Z3_mk_const_array(self.sorts.get(terms, index)?, cell))
    }
}

/// `None` leaves the order to its axioms.
fn special_order(
    z3: Z3,
    (order, number): (Order, u32),
    sort: Z3_sort,
) -> Option<Result<Ast, Reason>> {
    Some(match order {
        Order::Partial => make!(z3, Z3_mk_partial_order(sort, number)),
        Order::Linear => make!(z3, Z3_mk_linear_order(sort, number)),
        Order::PiecewiseLinear => make!(z3, Z3_mk_piecewise_linear_order(sort, number)),
        // Z3 5.5.0 refutes some tree orders in which two elements lie below each other.
        Order::Tree => return None,
    })
}

fn unknown_operator(op: Op) -> Reason {
    failure(format!("the operator {op:?} is not the ground solver's"))
}
