//! Our terms as Z3's. Each is translated once for all the engines of a context.

use z3_sys::{Z3_ast, Z3_func_decl, Z3_symbol};

use super::api::{Ast, Raws, Z3, c_string, raws, version};
use super::sorts::Sorts;
use crate::budget::Reason;
use crate::engine::numbering::opaque_literal;
use crate::engine::{Mode, failure};
use crate::term::{BvOp, Map, Op, Size, SortId, SortKind, SymbolId, TermId, Terms};

/// What occurs in a term, beyond linear arithmetic and functions.
#[derive(Clone, Copy, Default)]
pub struct Theories(u8);

impl Theories {
    pub const OPAQUE_LITERALS: Theories = Theories(1);

    pub const OTHER: Theories = Theories(2);

    pub fn has(self, other: Theories) -> bool {
        self.0 & other.0 != 0
    }

    pub fn add(&mut self, other: Theories) {
        self.0 |= other.0;
    }
}

/// Z3 never frees a name made of text, so ours are numbers, in one series for each of these.
#[derive(Clone, Copy)]
enum Series {
    Symbol,
    Leaf,
    Rank,
}

#[derive(Clone, Copy, Default)]
pub struct Shape {
    pub theories: Theories,
    pub depth: u32,
    /// The number of nodes, with shared ones counted each time.
    pub size: u32,
}

struct Translated {
    ast: Ast,
    shape: Shape,
}

pub struct Translator {
    pub z3: Z3,
    pub sorts: Sorts,
    /// Distinct elements of opaque sorts, for any model to use.
    pub elements: Map<SortId, Vec<Ast>>,
    terms: Map<TermId, Translated>,
    functions: Map<SymbolId, Ast>,
}

impl Translator {
    pub fn new(z3: Z3, mode: Mode) -> Translator {
        let sorts = Sorts::new(z3, mode);
        Translator {
            z3,
            sorts,
            elements: Map::default(),
            terms: Map::default(),
            functions: Map::default(),
        }
    }

    pub fn forget(&mut self) {
        self.terms.clear();
        self.functions.clear();
    }

    /// The result lasts until `forget`.
    pub fn term(&mut self, terms: &Terms, root: TermId) -> Result<Z3_ast, Reason> {
        if let Some(known) = self.terms.get(&root) {
            return Ok(known.ast.raw);
        }
        let mut stack = vec![root];
        while let Some(&term) = stack.last() {
            if self.terms.contains_key(&term) {
                stack.pop();
                continue;
            }
            let (mut arguments, mut shape) = (Raws::new(), Shape::default());
            for argument in terms.args(term).iter().rev() {
                match self.terms.get(argument) {
                    Some(known) => {
                        arguments.push(known.ast.raw);
                        shape.theories.add(known.shape.theories);
                        shape.depth = shape.depth.max(known.shape.depth + 1);
                        shape.size = shape.size.saturating_add(known.shape.size);
                    }
                    None => stack.push(*argument),
                }
            }
            if arguments.len() == terms.args(term).len() {
                arguments.reverse();
                shape.theories.add(self.theory_at_root(terms, term));
                // Z3 may spell a `distinct` out in pairs.
                let pairs = if terms.op(term) == Op::Distinct { arguments.len() as u32 } else { 1 };
                shape.size = shape.size.saturating_add(pairs.saturating_mul(pairs));
                let ast = self.node(terms, term, &arguments)?;
                self.terms.insert(term, Translated { ast, shape });
                stack.pop();
            }
        }
        Ok(self.terms[&root].ast.raw)
    }

    /// Of a term that has been translated.
    pub fn shape(&self, term: TermId) -> Shape {
        self.terms.get(&term).map_or(Shape::default(), |known| known.shape)
    }

    pub fn function(&mut self, terms: &Terms, symbol: SymbolId) -> Result<Z3_func_decl, Reason> {
        if let Some(function) = self.functions.get(&symbol) {
            return Ok(function.as_declaration());
        }
        let signature = terms.symbol(symbol);
        let domain = signature.parameters.iter().map(|&sort| self.sorts.get(terms, sort));
        let domain = domain.collect::<Result<Vec<_>, _>>()?;
        let range = self.sorts.get(terms, signature.result)?;
        let name = self.name(Series::Symbol, symbol.index())?;
        let function =
            make!(self.z3, Z3_mk_func_decl(name, domain.len() as u32, domain.as_ptr(), range))?;
        Ok(self.functions.entry(symbol).or_insert(function).as_declaration())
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

    fn theory_at_root(&self, terms: &Terms, term: TermId) -> Theories {
        let varies = |&factor: &TermId| !terms.op(factor).is_literal();
        let (sort, args) = (terms.sort(term), terms.args(term));
        match (terms.op(term), terms.kind(sort)) {
            (_, SortKind::BitVec(_) | SortKind::Datatype(_)) => Theories::OTHER,
            (Op::Mul, _) if args.iter().filter(|factor| varies(factor)).count() > 1 => {
                Theories::OTHER
            }
            (Op::Div | Op::Mod | Op::RealDiv, _) if args.last().is_some_and(varies) => {
                Theories::OTHER
            }
            _ if opaque_literal(terms, term).is_some() => Theories::OPAQUE_LITERALS,
            _ => Theories::default(),
        }
    }

    fn node(&mut self, terms: &Terms, term: TermId, args: &[Z3_ast]) -> Result<Ast, Reason> {
        let (z3, op, sort) = (self.z3, terms.op(term), terms.sort(term));
        let (count, all) = (args.len() as u32, args.as_ptr());
        let first_sort = terms.args(term).first().map_or(sort, |&first| terms.sort(first));
        match (op, args) {
            (Op::ConstArray | Op::Lambda, _) if is_unsafe_array(terms, sort) => {
                Err(failure("a constant array or lambda over a declared sort needs Z3 5.5"))
            }
            (Op::True, _) | (Op::And, []) | (Op::Distinct, [] | [_]) => make!(z3, Z3_mk_true()),
            (Op::False, _) | (Op::Or, []) => make!(z3, Z3_mk_false()),
            (Op::Numeral(index), _) if !self.sorts.mode.hides(terms, sort) => {
                z3.numeral(terms.integer_at(index), self.sorts.get(terms, sort)?)
            }
            (Op::Decimal(index), _) => {
                let digits = c_string(terms.rational_at(index));
                make!(z3, Z3_mk_numeral(digits.as_ptr(), self.sorts.get(terms, sort)?))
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

            _ if self.sorts.mode == Mode::Ground => Err(unknown_operator(op)),
            (Op::Select, &[array, index]) => make!(z3, Z3_mk_select(array, index)),
            (Op::Store, &[array, index, cell]) => make!(z3, Z3_mk_store(array, index, cell)),
            (Op::ConstArray, &[cell]) => self.constant_array(terms, sort, cell),
            _ => Err(unknown_operator(op)),
        }
    }

    fn constant_array(&mut self, terms: &Terms, sort: SortId, cell: Z3_ast) -> Result<Ast, Reason> {
        let (index, _) = terms.index_and_cell(sort).ok_or_else(|| failure("not an array"))?;
        make!(self.z3, Z3_mk_const_array(self.sorts.get(terms, index)?, cell))
    }

    fn quantifier(
        &mut self,
        terms: &Terms,
        term: TermId,
        bound: &[Z3_ast],
        body: Z3_ast,
    ) -> Result<Ast, Reason> {
        let z3 = self.z3;
        let annotated = terms.args(term).last().filter(|&&body| terms.op(body) == Op::Patterns);
        let mut patterns = Vec::new();
        for &trigger in annotated.map_or(&[][..], |&body| &terms.args(body)[1..]) {
            let parts: Raws =
                terms.args(trigger).iter().map(|part| self.terms[part].ast.raw).collect();
            patterns.extend(make!(z3, Z3_mk_pattern(parts.len() as u32, parts.as_ptr())));
        }
        let universal = terms.op(term) == Op::Forall;
        let (count, bound) = (bound.len() as u32, bound.as_ptr().cast());
        // Weight 1 is what Z3's own reader gives.
        let with = |patterns: &[Z3_ast]| {
            let (hints, first) = (patterns.len() as u32, patterns.as_ptr().cast());
            make!(z3, Z3_mk_quantifier_const(universal, 1, count, bound, hints, first, body))
        };
        // Patterns are hints, so one that Z3 refuses is left out.
        with(&raws(&patterns)).or_else(|_| with(&[]))
    }

    /// `λx. f(a[x], b[x], c)` as Z3's `map`, which it decides without quantifiers.
    fn pointwise(
        &mut self,
        terms: &Terms,
        lambda: TermId,
        translated_body: Z3_ast,
    ) -> Result<Option<Ast>, Reason> {
        let z3 = self.z3;
        let &[variable, body] = terms.args(lambda) else { return Ok(None) };
        let fixed = |term: TermId| !terms.free(term).contains(&variable);
        if fixed(body) {
            return self.constant_array(terms, terms.sort(lambda), translated_body).map(Some);
        }
        let mut arrays = Vec::new();
        for &argument in terms.args(body) {
            arrays.push(match *terms.args(argument) {
                _ if fixed(argument) => {
                    self.constant_array(terms, terms.sort(lambda), self.terms[&argument].ast.raw)?
                }
                [array, at]
                    if terms.op(argument) == Op::Select && at == variable && fixed(array) =>
                {
                    self.terms[&array].ast.clone()
                }
                _ => return Ok(None),
            });
        }
        let application = z3.hold(translated_body);
        let as_written = terms.args(body).iter().map(|argument| &self.terms[argument].ast);
        let function = application.head().filter(|&function| {
            !arrays.is_empty()
                && call!(z3, Z3_get_arity(function)) as usize == arrays.len()
                && application.arguments().iter().eq(as_written)
        });
        let arrays = raws(&arrays);
        Ok(function
            .and_then(|f| make!(z3, Z3_mk_map(f, arrays.len() as u32, arrays.as_ptr())).ok()))
    }
}

/// Older versions take a declared index sort to be infinite, and refute formulas that need it small.
fn is_unsafe_array(terms: &Terms, sort: SortId) -> bool {
    version() < (5, 5)
        && terms.index_and_cell(sort).is_some_and(|(index, _)| terms.size(index) == Size::Open)
}

fn unknown_operator(op: Op) -> Reason {
    failure(format!("the operator {op:?} is not the ground solver's"))
}

fn bit_vector(z3: Z3, op: BvOp, args: &[Z3_ast]) -> Result<Ast, Reason> {
    match (op, args) {
        (BvOp::Extract(high, low), &[a]) => make!(z3, Z3_mk_extract(high, low, a)),
        (BvOp::Repeat(times), &[a]) => make!(z3, Z3_mk_repeat(times, a)),
        (BvOp::ZeroExtend(bits), &[a]) => make!(z3, Z3_mk_zero_ext(bits, a)),
        (BvOp::SignExtend(bits), &[a]) => make!(z3, Z3_mk_sign_ext(bits, a)),
        (BvOp::RotateLeft(bits), &[a]) => make!(z3, Z3_mk_rotate_left(bits, a)),
        (BvOp::RotateRight(bits), &[a]) => make!(z3, Z3_mk_rotate_right(bits, a)),
        (BvOp::Not, &[a]) => make!(z3, Z3_mk_bvnot(a)),
        (BvOp::Neg, &[a]) => make!(z3, Z3_mk_bvneg(a)),
        (BvOp::ToNat, &[a]) => make!(z3, Z3_mk_bv2int(a, false)),
        (BvOp::FromInt(width), &[a]) => make!(z3, Z3_mk_int2bv(width, a)),
        (BvOp::Concat, &[a, b]) => make!(z3, Z3_mk_concat(a, b)),
        (BvOp::And, &[a, b]) => make!(z3, Z3_mk_bvand(a, b)),
        (BvOp::Or, &[a, b]) => make!(z3, Z3_mk_bvor(a, b)),
        (BvOp::Xor, &[a, b]) => make!(z3, Z3_mk_bvxor(a, b)),
        (BvOp::Add, &[a, b]) => make!(z3, Z3_mk_bvadd(a, b)),
        (BvOp::Sub, &[a, b]) => make!(z3, Z3_mk_bvsub(a, b)),
        (BvOp::Mul, &[a, b]) => make!(z3, Z3_mk_bvmul(a, b)),
        (BvOp::Udiv, &[a, b]) => make!(z3, Z3_mk_bvudiv(a, b)),
        (BvOp::Urem, &[a, b]) => make!(z3, Z3_mk_bvurem(a, b)),
        (BvOp::Sdiv, &[a, b]) => make!(z3, Z3_mk_bvsdiv(a, b)),
        (BvOp::Srem, &[a, b]) => make!(z3, Z3_mk_bvsrem(a, b)),
        (BvOp::Smod, &[a, b]) => make!(z3, Z3_mk_bvsmod(a, b)),
        (BvOp::Shl, &[a, b]) => make!(z3, Z3_mk_bvshl(a, b)),
        (BvOp::Lshr, &[a, b]) => make!(z3, Z3_mk_bvlshr(a, b)),
        (BvOp::Ashr, &[a, b]) => make!(z3, Z3_mk_bvashr(a, b)),
        (BvOp::Ule, &[a, b]) => make!(z3, Z3_mk_bvule(a, b)),
        (BvOp::Ult, &[a, b]) => make!(z3, Z3_mk_bvult(a, b)),
        (BvOp::Sle, &[a, b]) => make!(z3, Z3_mk_bvsle(a, b)),
        (BvOp::Slt, &[a, b]) => make!(z3, Z3_mk_bvslt(a, b)),
        _ => Err(unknown_operator(Op::Bv(op))),
    }
}
