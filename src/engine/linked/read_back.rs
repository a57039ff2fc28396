//! A function of Z3's model that is no table, as a `lambda` term of ours.

use z3_sys::{AstKind, DeclKind, SortKind as Z3SortKind};

use super::api::{Ast, raws};
use super::functions::Parameter;
use super::values::{Reader, is_atomic_value, unreadable};
use crate::budget::Reason;
use crate::model::Value;
use crate::term::{BvOp, Map, Op, SortId, SortKind, TermId, Terms, deep};

/// Z3's operators, with whether ours takes the arguments in the reverse order.
const OPERATORS: [(DeclKind, Op, bool); 43] = [
    (DeclKind::Eq, Op::Eq, false),
    (DeclKind::Iff, Op::Eq, false),
    (DeclKind::Distinct, Op::Distinct, false),
    (DeclKind::Ite, Op::Ite, false),
    (DeclKind::And, Op::And, false),
    (DeclKind::Or, Op::Or, false),
    (DeclKind::Xor, Op::Xor, false),
    (DeclKind::Not, Op::Not, false),
    (DeclKind::Implies, Op::Implies, false),
    (DeclKind::Le, Op::Le, false),
    (DeclKind::Ge, Op::Le, true),
    (DeclKind::Lt, Op::Lt, false),
    (DeclKind::Gt, Op::Lt, true),
    (DeclKind::Add, Op::Add, false),
    (DeclKind::Sub, Op::Sub, false),
    (DeclKind::Uminus, Op::Neg, false),
    (DeclKind::Mul, Op::Mul, false),
    (DeclKind::Div, Op::RealDiv, false),
    (DeclKind::Idiv, Op::Div, false),
    (DeclKind::Mod, Op::Mod, false),
    (DeclKind::Abs, Op::Abs, false),
    (DeclKind::ToReal, Op::ToReal, false),
    (DeclKind::ToInt, Op::ToInt, false),
    (DeclKind::IsInt, Op::IsInt, false),
    (DeclKind::Select, Op::Select, false),
    (DeclKind::Store, Op::Store, false),
    (DeclKind::ConstArray, Op::ConstArray, false),
    (DeclKind::Bnot, Op::Bv(BvOp::Not), false),
    (DeclKind::Bneg, Op::Bv(BvOp::Neg), false),
    (DeclKind::Band, Op::Bv(BvOp::And), false),
    (DeclKind::Bor, Op::Bv(BvOp::Or), false),
    (DeclKind::Bxor, Op::Bv(BvOp::Xor), false),
    (DeclKind::Badd, Op::Bv(BvOp::Add), false),
    (DeclKind::Bsub, Op::Bv(BvOp::Sub), false),
    (DeclKind::Bmul, Op::Bv(BvOp::Mul), false),
    (DeclKind::Bshl, Op::Bv(BvOp::Shl), false),
    (DeclKind::Blshr, Op::Bv(BvOp::Lshr), false),
    (DeclKind::Bashr, Op::Bv(BvOp::Ashr), false),
    (DeclKind::Uleq, Op::Bv(BvOp::Ule), false),
    (DeclKind::Ult, Op::Bv(BvOp::Ult), false),
    (DeclKind::Sleq, Op::Bv(BvOp::Sle), false),
    (DeclKind::Slt, Op::Bv(BvOp::Slt), false),
    (DeclKind::Concat, Op::Bv(BvOp::Concat), false),
];

type Done = Map<Ast, TermId>;

impl Reader<'_> {
    /// The curried function from `parameters` to `body`.
    pub fn lambda(
        &mut self,
        terms: &mut Terms,
        body: &Ast,
        parameters: &[Parameter],
    ) -> Result<TermId, Reason> {
        self.abstraction(terms, body, parameters, &mut Done::default())
    }

    fn abstraction(
        &mut self,
        terms: &mut Terms,
        body: &Ast,
        parameters: &[Parameter],
        done: &mut Done,
    ) -> Result<TermId, Reason> {
        let variables: Vec<_> = parameters.iter().map(|p| terms.fresh_variable(p.sort)).collect();
        done.extend(parameters.iter().map(|p| p.constant.clone()).zip(variables.iter().copied()));
        let body = self.read_back(terms, body, done)?;
        Ok(terms.lambda(&variables, body))
    }

    fn read_back(
        &mut self,
        terms: &mut Terms,
        ast: &Ast,
        done: &mut Done,
    ) -> Result<TermId, Reason> {
        if let Some(&term) = done.get(ast) {
            return Ok(term);
        }
        let sort = self.our_sort(terms, &ast.sort()?)?;
        let term = if is_atomic_value(ast) {
            match self.decode(terms, ast, sort)? {
                Value::Bool(truth) => TermId::of_bool(truth),
                Value::Int(number) => terms.numeral(number, sort),
                Value::Real(number) => terms.decimal((*number).clone()),
                Value::Text(text) => terms.text(&text),
                _ => return Err(unreadable()),
            }
        } else if let (AstKind::Quantifier, SortKind::Array(index, _)) =
            (ast.kind(), terms.kind(sort))
        {
            let parameter = self.parameter(terms, index)?;
            let constant = raws(std::slice::from_ref(&parameter.constant));
            let body = make!(self.z3, Z3_get_quantifier_body(ast.raw))?;
            let body = make!(self.z3, Z3_substitute_vars(body.raw, 1, constant.as_ptr()))?;
            deep(|| self.abstraction(terms, &body, &[parameter], done))?
        } else if ast.kind() == AstKind::Quantifier {
            deep(|| self.quantified(terms, ast, done))?
        } else {
            let arguments = ast.arguments();
            let read =
                arguments.iter().map(|argument| deep(|| self.read_back(terms, argument, done)));
            let arguments = read.collect::<Result<Vec<_>, _>>()?;
            self.application(terms, ast, arguments, sort)?
        };
        done.insert(ast.clone(), term);
        Ok(term)
    }

    fn quantified(
        &mut self,
        terms: &mut Terms,
        ast: &Ast,
        done: &mut Done,
    ) -> Result<TermId, Reason> {
        let (z3, mut constants, mut args) = (self.z3, Vec::new(), Vec::new());
        // Z3 numbers variables from the last.
        for at in (0..call!(z3, Z3_get_quantifier_num_bound(ast.raw))).rev() {
            let sort =
                self.our_sort(terms, &make!(z3, Z3_get_quantifier_bound_sort(ast.raw, at))?)?;
            let (constant, variable) =
                (self.parameter(terms, sort)?.constant, terms.fresh_variable(sort));
            done.insert(constant.clone(), variable);
            constants.push(constant);
            args.push(variable);
        }
        let body = make!(z3, Z3_get_quantifier_body(ast.raw))?;
        let body =
            make!(z3, Z3_substitute_vars(body.raw, args.len() as u32, raws(&constants).as_ptr()))?;
        args.push(self.read_back(terms, &body, done)?);
        let op = if call!(z3, Z3_is_quantifier_forall(ast.raw)) { Op::Forall } else { Op::Exists };
        Ok(terms.make(op, &args, SortId::BOOL))
    }

    fn application(
        &mut self,
        terms: &mut Terms,
        ast: &Ast,
        mut arguments: Vec<TermId>,
        sort: SortId,
    ) -> Result<TermId, Reason> {
        let op = match OPERATORS.iter().find(|(kind, ..)| ast.is(*kind)) {
            Some(&(_, op, true)) => {
                arguments.reverse();
                op
            }
            Some(&(_, op, false)) => op,
            None => self.indexed_operator(terms, ast, arguments.first().copied(), sort)?,
        };
        let (Op::Bv(bits), [first, rest @ ..], 3..) = (op, &arguments[..], arguments.len()) else {
            return Ok(terms.make(op, &arguments, sort));
        };
        // Z3 flattens the associative operators, where ours are binary.
        Ok(rest.iter().fold(*first, |left, &right| {
            let sort = match (bits, terms.kind(terms.sort(left)), terms.kind(terms.sort(right))) {
                (BvOp::Concat, SortKind::BitVec(high), SortKind::BitVec(low)) => {
                    terms.intern_sort(SortKind::BitVec(high + low))
                }
                _ => sort,
            };
            terms.make(op, &[left, right], sort)
        }))
    }

    fn indexed_operator(
        &mut self,
        terms: &Terms,
        ast: &Ast,
        argument: Option<TermId>,
        sort: SortId,
    ) -> Result<Op, Reason> {
        let head = ast.head().ok_or_else(unreadable)?;
        if ast.is(DeclKind::Extract) {
            let index = |n| call!(self.z3, Z3_get_decl_int_parameter(head, n)) as u32;
            return Ok(Op::Bv(BvOp::Extract(index(0), index(1))));
        }
        let sorts = &mut self.translator.sorts;
        if let Some(number) = sorts.find_constructor(terms, sort, Some(head))? {
            return Ok(Op::Construct(number as u32));
        }
        let datatype = terms.sort(argument.ok_or_else(unreadable)?);
        let is_head = |function: &Ast| function.as_declaration() == head;
        let mut constructors = sorts.constructors(terms, datatype)?.iter().zip(0..);
        let found = constructors.find_map(|(constructor, number)| {
            let field = constructor.fields.iter().position(is_head);
            let field = field.map(|position| Op::Field(number, position as u32));
            field.or(is_head(&constructor.test).then_some(Op::Is(number)))
        });
        found.ok_or_else(unreadable)
    }

    fn our_sort(&mut self, terms: &mut Terms, sort: &Ast) -> Result<SortId, Reason> {
        let (z3, raw) = (self.z3, sort.as_sort());
        match call!(z3, Z3_get_sort_kind(raw)) {
            Z3SortKind::Bool => Ok(SortId::BOOL),
            Z3SortKind::Int => Ok(SortId::INT),
            Z3SortKind::Real => Ok(SortId::REAL),
            Z3SortKind::Bv => {
                Ok(terms.intern_sort(SortKind::BitVec(call!(z3, Z3_get_bv_sort_size(raw)))))
            }
            _ => self.translator.sorts.original(sort).ok_or_else(unreadable),
        }
    }
}
