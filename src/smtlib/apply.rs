//! Applies whatever stands at the head of a term to checked arguments. A bound name comes first,
//! then a declared one, then a built-in one.

use smallvec::SmallVec;

use super::elaborate::Elaborator;
use super::error::{Error, ErrorKind, Result, cite, did_you_mean};
use super::foreign::order_named;
use super::names::Binding;
use super::print::brief_sort;
use super::sexp::{Sexp, Token};
use super::spellings::{self, Builtin};
use crate::term::{BvOp, Family, MAX_WIDTH, Mismatch, Op, SortId, SortKind, TermId, deep};

impl Error {
    pub(super) fn needs_sort(name: &str) -> Error {
        Error::new(ErrorKind::Sort, format!("the sort of {} is ambiguous here", cite(name)))
            .with_hint(format!("write `(as {name} SORT)`"))
    }
}

impl<'a> Elaborator<'_, 'a> {
    pub fn apply(&mut self, head: Sexp<'a>, args: &[TermId]) -> Result<TermId> {
        if let Some(name) = head.as_symbol() {
            return self.apply_name(name, args, None);
        }
        match head.members()[..] {
            [mark, name, ref indices @ ..] if mark.is("_") => self.indexed(name, indices, args),
            [mark, name, sort] if mark.is("as") => {
                let sort = self.sort(sort)?;
                let term = match name.as_symbol() {
                    Some(name) => self.apply_name(name, args, Some(sort))?,
                    None => deep(|| self.apply(name, args))?,
                };
                self.coerce(term, sort)
            }
            [mark, ..] if !mark.is("_") && !mark.is("as") && !args.is_empty() => {
                let function = self.term(head)?;
                self.read_through(head.text(), function, args)
            }
            _ => Err(head.expected("a function")),
        }
    }

    /// Reports an unknown head before any fault in its arguments, which it may well explain.
    pub(super) fn refuse_unknown(&self, head: Sexp) -> Result<()> {
        match head.as_symbol() {
            Some(name) if self.builtin_named(name).is_some() || self.is_bound(name) => Ok(()),
            Some(name) if self.list_binding(name, &[]).is_some() => Ok(()),
            Some(name) if !name.starts_with("is-") => Err(head.blame(self.unknown(name))),
            _ => Ok(()),
        }
    }

    pub fn apply_name(
        &mut self,
        name: &str,
        args: &[TermId],
        wanted: Option<SortId>,
    ) -> Result<TermId> {
        if let Some(term) = self.local(name) {
            return self.read_through(name, term, args);
        }
        let meanings: SmallVec<[Binding; 1]> = self.names.meanings(name).collect();
        match meanings[..] {
            [] => {}
            [only] => return self.apply_binding(name, only, args, wanted),
            _ => return self.overloaded(name, &meanings, args, wanted),
        }
        if let Some(binding) = self.list_binding(name, args) {
            let wanted = if name == "nil" && wanted.is_none() {
                Some(self.only_list_sort()?)
            } else {
                wanted
            };
            return self.apply_binding(name, binding, args, wanted);
        }
        if let Some(builtin) = self.builtin_named(name) {
            return self.builtin(name, builtin, args, wanted);
        }
        match (name.strip_prefix("is-"), args, wanted) {
            (Some(constructor), [_], _)
                if self.is_bound(constructor) || self.list_binding(constructor, args).is_some() =>
            {
                return self.tester(constructor, args);
            }
            (_, _, Some(sort)) if let Some(binding) = self.foreign_constructor(name, sort) => {
                return self.apply_binding(name, binding, args, wanted);
            }
            (_, [], Some(sort)) if name.starts_with('@') => self.abstract_value(name, sort),
            (_, [], _) if name.starts_with('-') => self.number(name),
            (_, [], _) => self.rounding_constant(name),
            _ => None,
        }
        .ok_or_else(|| self.unknown(name))
    }

    fn unknown(&self, name: &str) -> Error {
        if spellings::is_lacking(name) {
            return Error::unsupported(format!("the operator {}", cite(name)));
        }
        let bound =
            self.locals.iter().filter(|(_, terms)| !terms.is_empty()).map(|(name, _)| *name);
        let known = self.names.all().map(|(name, _)| name).chain(bound);
        let hint = did_you_mean(name, known.chain(spellings::all().map(|name| name as &str)));
        Error::new(ErrorKind::Name, format!("unknown symbol {}", cite(name))).with_hint(hint)
    }

    /// The one meaning that fits. Meanings that fit exactly come before those that need coercion.
    fn overloaded(
        &mut self,
        name: &str,
        meanings: &[Binding],
        args: &[TermId],
        wanted: Option<SortId>,
    ) -> Result<TermId> {
        let sorts: Vec<SortId> = args.iter().map(|&arg| self.terms.sort(arg)).collect();
        let (exact, others): (Vec<_>, Vec<_>) =
            meanings.iter().partition(|&&meaning| self.rank(meaning).0 == sorts);
        for group in [exact, others] {
            let mut fitting = Vec::new();
            for meaning in group {
                match self.apply_binding(name, meaning, args, wanted) {
                    Ok(term) if wanted.is_none_or(|sort| sort == self.terms.sort(term)) => {
                        fitting.push(term);
                    }
                    Err(error) if error.kind() == ErrorKind::Limit => return Err(error),
                    _ => {}
                }
            }
            match fitting[..] {
                [] => {}
                [term] => return Ok(term),
                _ => return Err(Error::needs_sort(name)),
            }
        }
        let found: Vec<String> = sorts.iter().take(8).map(|&s| brief_sort(self.terms, s)).collect();
        let message = format!("no declaration of {} takes ({})", cite(name), found.join(" "));
        Err(Error::new(ErrorKind::Sort, message))
    }

    pub fn apply_binding(
        &mut self,
        name: &str,
        binding: Binding,
        args: &[TermId],
        wanted: Option<SortId>,
    ) -> Result<TermId> {
        if args.is_empty() {
            let (parameters, _) = self.rank(binding);
            let is_parametric = match binding {
                Binding::Polymorphic(_) => true,
                Binding::Constructor(sort, _) | Binding::Selector(sort, ..) => {
                    self.terms.datatype(sort).is_some_and(|data| !data.parameters.is_empty())
                }
                _ => false,
            };
            if !parameters.is_empty() && !is_parametric {
                let variables = parameters.iter().zip(self.depth..);
                let variables = variables.map(|(&sort, number)| self.variable(number, sort));
                let variables = variables.collect::<Result<Vec<_>>>()?;
                let body = self.apply_binding(name, binding, &variables, None)?;
                return self.bind(Op::Lambda, &variables, body);
            }
        }
        match binding {
            Binding::Polymorphic(number) => self.apply_polymorphic(name, number, args, wanted),
            Binding::Declared(symbol) | Binding::Implicit(symbol) | Binding::Variable(symbol)
                if self.terms.symbol(symbol).parameters.is_empty() =>
            {
                let constant = self.terms.app(symbol, &[]);
                self.read_through(name, constant, args)
            }
            Binding::Declared(symbol) | Binding::Implicit(symbol) | Binding::Variable(symbol) => {
                let args = self.fit(name, &self.rank(binding).0, args)?;
                Ok(self.terms.app(symbol, &args))
            }
            Binding::Macro(symbol) => {
                let args = self.fit(name, &self.rank(binding).0, args)?;
                self.call(symbol, &args)
            }
            Binding::Defined(term) | Binding::Label(term) => self.read_through(name, term, args),
            Binding::Constructor(sort, number) => {
                self.construct(name, (sort, number), args, wanted)
            }
            Binding::Selector(sort, constructor, field) => {
                let of = self.instance_of(name, sort, args, 1)?;
                Ok(self.field(of, constructor, field))
            }
            Binding::Language(_) => {
                let message = format!("the tree language {} is not a term", cite(name));
                Err(Error::new(ErrorKind::Sort, message)
                    .with_hint(format!("write `(tree.in {name} TREE)`")))
            }
        }
    }

    /// `(tree.in L t)`, whose first argument is a name and not a term.
    pub(super) fn tree_in(&mut self, sexp: Sexp<'a>) -> Result<TermId> {
        let [_, name, tree] = sexp.parts("`(tree.in language tree)`")?;
        let pattern = self.names.meanings(name.symbol()?).find_map(|binding| match binding {
            Binding::Language(term) => Some(term),
            _ => None,
        });
        let pattern = pattern.ok_or_else(|| {
            name.error(ErrorKind::Name, format!("unknown tree language {}", cite(name.text())))
        })?;
        let mut args = self.terms.args(pattern).to_vec();
        args[0] = self.term_of(tree, self.terms.sort(args[0]))?;
        Ok(self.terms.make(self.terms.op(pattern), &args, SortId::BOOL))
    }

    /// A constant; with arguments, an array used as a function.
    pub(super) fn read_through(
        &mut self,
        name: &str,
        mut term: TermId,
        args: &[TermId],
    ) -> Result<TermId> {
        for (at, &arg) in args.iter().enumerate() {
            let SortKind::Array(index, cell) = self.terms.kind(self.terms.sort(term)) else {
                return Err(self.mismatch(name, args, Mismatch::Arity(at, Some(at))));
            };
            let Some(arg) = self.terms.coerce(arg, index) else {
                return Err(self.mismatch(name, args, Mismatch::Sort(at, index)));
            };
            term = self.terms.make(Op::Select, &[term, arg], cell);
        }
        Ok(term)
    }

    /// The arguments at exactly these sorts.
    pub(super) fn fit(
        &mut self,
        name: &str,
        sorts: &[SortId],
        args: &[TermId],
    ) -> Result<SmallVec<[TermId; 4]>> {
        self.count(name, args, sorts.len())?;
        let coerce =
            |(at, (&arg, &sort))| self.terms.coerce(arg, sort).ok_or(Mismatch::Sort(at, sort));
        let fitted: Result<_, _> = args.iter().zip(sorts).enumerate().map(coerce).collect();
        fitted.map_err(|mismatch| self.mismatch(name, args, mismatch))
    }

    pub(super) fn count(&self, name: &str, args: &[TermId], count: usize) -> Result<()> {
        match args.len() == count {
            true => Ok(()),
            false => Err(self.mismatch(name, args, Mismatch::Arity(count, Some(count)))),
        }
    }

    pub(super) fn mismatch(&self, name: &str, args: &[TermId], mismatch: Mismatch) -> Error {
        let (at, expected) = match mismatch {
            Mismatch::Sort(at, sort) => (at, brief_sort(self.terms, sort)),
            Mismatch::Kind(at, kind) => (at, kind.to_owned()),
            Mismatch::Width => {
                let message = format!("{} must give from 1 to {MAX_WIDTH} bits", cite(name));
                return Error::new(ErrorKind::Limit, message);
            }
            Mismatch::Arity(least, most) => {
                let expected = match most {
                    Some(1) if least == 1 => "1 argument".to_owned(),
                    Some(most) if most == least => format!("{least} arguments"),
                    Some(most) => format!("{least} to {most} arguments"),
                    None => format!("{least} or more arguments"),
                };
                let message = format!("{} takes {expected}, found {}", cite(name), args.len());
                return Error::new(ErrorKind::Sort, message);
            }
        };
        let sort = self.terms.sort(args[at]);
        let (place, found) = (at + 1, brief_sort(self.terms, sort));
        let message =
            format!("argument {place} of {}: expected {expected}, found {found}", cite(name));
        let twin = match (spellings::builtin(name), Family::of(self.terms, sort), mismatch) {
            (
                Some(Builtin::Op(op, _)),
                family @ (Family::Set | Family::Bag | Family::Vec | Family::Seq),
                Mismatch::Kind(..),
            ) => op.name(family),
            _ => None,
        };
        let hint = twin.filter(|&twin| twin != name).map(|twin| format!("did you mean `{twin}`?"));
        Error::new(ErrorKind::Sort, message).in_argument(at).with_hint(hint)
    }

    fn tester(&mut self, constructor: &str, args: &[TermId]) -> Result<TermId> {
        self.count("is", args, 1)?;
        let sort = self.terms.sort(args[0]);
        let number = self.constructor_of(sort, constructor).ok_or_else(|| {
            let sort = brief_sort(self.terms, sort);
            Error::new(ErrorKind::Sort, format!("{sort} has no constructor {}", cite(constructor)))
        })?;
        Ok(self.terms.make(Op::Is(number), args, SortId::BOOL))
    }

    fn indexed(&mut self, head: Sexp, indices: &[Sexp<'a>], args: &[TermId]) -> Result<TermId> {
        let name = head.symbol()?;
        let op = match (name, indices) {
            ("extract", [high, low]) => Op::Bv(BvOp::Extract(high.number()?, low.number()?)),
            ("repeat", [n]) => Op::Bv(BvOp::Repeat(n.number()?)),
            ("zero_extend", [n]) => Op::Bv(BvOp::ZeroExtend(n.number()?)),
            ("sign_extend", [n]) => Op::Bv(BvOp::SignExtend(n.number()?)),
            ("rotate_left", [n]) => Op::Bv(BvOp::RotateLeft(n.number()?)),
            ("rotate_right", [n]) => Op::Bv(BvOp::RotateRight(n.number()?)),
            ("int2bv" | "int_to_bv" | "nat2bv", [n]) => Op::Bv(BvOp::FromInt(n.number()?)),
            ("re.loop", [least]) => Op::ReLoop(least.number()?, None),
            ("re.loop", [least, most]) => Op::ReLoop(least.number()?, Some(most.number()?)),
            ("re.^", [n]) => Op::ReLoop(n.number()?, Some(n.number()?)),
            _ if super::weighted::NAMES.contains(&name) => {
                return self.weighted(head, indices, args);
            }
            (_, [number]) if let Some(order) = order_named(name) => {
                return self.special_order(name, (order, number.number()?), args);
            }
            _ if let Some(Builtin::Relational(operator, family)) = spellings::builtin(name)
                && operator.takes_indices() =>
            {
                let indices =
                    indices.iter().map(|index| index.number()).collect::<Result<Vec<_>>>()?;
                return self.relational(name, (operator, family), &indices, args);
            }
            ("is", [constructor]) => {
                // Z3 prints the constructor with its signature.
                let members = constructor.members();
                return self.tester(members.first().unwrap_or(constructor).symbol()?, args);
            }
            ("transitive-closure", &[relation]) => {
                return self.transitive_closure(name, relation, args);
            }
            ("map", &[function]) => return deep(|| self.pointwise(function, args)),
            ("as-array", [function]) if args.is_empty() => {
                return self.apply_name(function.symbol()?, &[], None);
            }
            ("divisible", &[n]) if n.token() == Token::Numeral => {
                let (divisor, x) = (self.literal(n)?, self.fit(name, &[SortId::INT], args)?[0]);
                if divisor == TermId::ZERO {
                    return Err(n.expected("a positive numeral"));
                }
                let remainder = self.terms.make(Op::Mod, &[x, divisor], SortId::INT);
                return Ok(self.terms.make(Op::Eq, &[remainder, TermId::ZERO], SortId::BOOL));
            }
            ("tuple.select" | "tupSel" | "tuple_select" | "tuple.update", [n]) => {
                return self.tuple_field(name, n.number()?, args);
            }
            ("update" | "update-field", [selector]) => {
                self.count(name, args, 2)?;
                let read = self.apply_name(selector.symbol()?, &args[..1], None)?;
                return match (self.terms.op(read), self.terms.args(read)) {
                    (Op::Field(constructor, field), &[of]) if of == args[0] => {
                        self.update(name, (constructor, field), args)
                    }
                    _ => Err(selector.expected("a selector")),
                };
            }
            (_, [width]) if name.starts_with("bv") && args.is_empty() => {
                let literal = self.bit_vector(&name[2..], 10, width.number()? as usize)?;
                return literal.ok_or_else(|| head.expected("`bv` and a numeral"));
            }
            _ if spellings::is_lacking(name) => return Err(head.blame(self.unknown(name))),
            _ => {
                let message =
                    format!("unknown operator {} with {} index(es)", cite(name), indices.len());
                return Err(head.error(ErrorKind::Name, message));
            }
        };
        self.builtin(name, Builtin::Op(op, Family::Any), args, None)
    }

    fn tuple_field(&mut self, name: &str, field: u32, args: &[TermId]) -> Result<TermId> {
        self.count(name, args, if name == "tuple.update" { 2 } else { 1 })?;
        let data = self.terms.datatype(self.terms.sort(args[0]));
        if !data.is_some_and(|data| data.is_tuple && data.parameters.len() > field as usize) {
            return Err(self.mismatch(name, args, Mismatch::Kind(0, "a tuple with that position")));
        }
        match args {
            &[tuple] => Ok(self.field(tuple, 0, field)),
            _ => self.update(name, (0, field), args),
        }
    }

    /// `((_ map f) a ...)`. An array with several indices is read through until the cells fit `f`.
    fn pointwise(&mut self, function: Sexp<'a>, arrays: &[TermId]) -> Result<TermId> {
        let is_form = |head: Sexp| ["_", "as", "lambda"].iter().any(|&word| head.is(word));
        let (head, signature) = match function.members()[..] {
            [head, sorts, result] if !is_form(head) => {
                let sorts = sorts.list("a list of sorts")?.into_iter().map(|sort| self.sort(sort));
                (head, Some((sorts.collect::<Result<Vec<_>>>()?, self.sort(result)?)))
            }
            _ => (function, None),
        };
        let (mut cells, outside) = (arrays.to_vec(), self.depth);
        let mut variables = vec![self.read_cells(&mut cells)?];
        let body = loop {
            let applied = match &signature {
                Some((sorts, result)) => self
                    .fit(head.text(), sorts, &cells)
                    .and_then(|cells| self.apply(head, &cells))
                    .and_then(|body| self.coerce(body, *result)),
                None => self.apply(head, &cells),
            };
            match applied {
                Err(error) if error.kind() == ErrorKind::Sort && head.as_symbol().is_some() => {
                    variables.push(self.read_cells(&mut cells).or(Err(error))?);
                }
                _ => break applied?,
            }
        };
        self.depth = outside;
        self.bind(Op::Lambda, &variables, body)
    }

    /// Replaces arrays by their cells at one new variable, which it returns.
    fn read_cells(&mut self, arrays: &mut [TermId]) -> Result<TermId> {
        let mut variable = None;
        for at in 0..arrays.len() {
            let SortKind::Array(index, cell) = self.terms.kind(self.terms.sort(arrays[at])) else {
                return Err(self.mismatch("map", arrays, Mismatch::Kind(at, "an array")));
            };
            let own = self.variable(self.depth, index)?;
            if *variable.get_or_insert(own) != own {
                let mismatch = Mismatch::Kind(at, "an array with the same indices as the first");
                return Err(self.mismatch("map", arrays, mismatch));
            }
            arrays[at] = self.terms.make(Op::Select, &[arrays[at], own], cell);
        }
        self.depth += 1;
        variable.ok_or_else(|| self.mismatch("map", &[], Mismatch::Arity(1, None)))
    }
}
