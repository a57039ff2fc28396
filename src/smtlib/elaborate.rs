//! From S-expressions to checked terms: the state that one command's reading shares, and the forms
//! of the term grammar.
//!
//! A bound variable is numbered by how many others are in scope, so that two copies of a quantifier
//! or `lambda` are the same term whatever they call their variables.

use smallvec::SmallVec;

use super::error::{Error, ErrorKind, Result, cite};
use super::limits::{BOUND_VARIABLES, EXPANSION};
use super::names::Names;
use super::print::brief_sort;
use super::sexp::{Sexp, Token};
use crate::term::{Int, Map, Op, Set, SortId, SortKind, TermId, Terms, deep};

pub struct Elaborator<'s, 'a> {
    pub terms: &'s mut Terms,
    pub(super) names: &'s mut Names,
    /// The names bound by `let`, `match` and binders, innermost last.
    pub(super) locals: Map<&'a str, SmallVec<[TermId; 1]>>,
    pub(super) local_sorts: Map<&'a str, SortId>,
    /// What the sort parameters stand for, in an instance of a definition.
    pub(super) sort_arguments: Map<SortId, SortId>,
    /// How many variables are in scope.
    pub(super) depth: usize,
    /// How many of them are parameters of the definition being read.
    pub(super) parameters: usize,
    /// Instances of parametric datatypes that have no constructors yet.
    pub(super) unfilled: Vec<SortId>,
    /// Whether datatypes are being declared, so that their instances must wait.
    pub(super) declaring: bool,
    /// Whether the terms are only to be evaluated. An axiom for them would cost the model.
    pub is_for_value: bool,
    pub(super) expanded: usize,
    /// The latest term with hints for the engine, followed by those.
    pub(super) patterns: Vec<TermId>,
}

impl Names {
    /// Runs one command's reading. If it fails, no name has changed.
    pub fn elaborate<'a, T>(
        &mut self,
        terms: &mut Terms,
        read: impl FnOnce(&mut Elaborator<'_, 'a>) -> Result<T>,
    ) -> Result<T> {
        let (level, instances) = (self.level(), self.instances.len());
        let result = read(&mut Elaborator::new(terms, self));
        if result.is_err() {
            self.restore(level);
            self.instances.truncate(instances);
        }
        result
    }
}

impl<'s, 'a> Elaborator<'s, 'a> {
    pub(super) fn new(terms: &'s mut Terms, names: &'s mut Names) -> Elaborator<'s, 'a> {
        Elaborator {
            terms,
            names,
            locals: Map::default(),
            local_sorts: Map::default(),
            sort_arguments: Map::default(),
            depth: 0,
            parameters: 0,
            unfilled: Vec::new(),
            declaring: false,
            is_for_value: false,
            expanded: 0,
            patterns: Vec::new(),
        }
    }

    pub fn term(&mut self, sexp: Sexp<'a>) -> Result<TermId> {
        match sexp.token() {
            Token::List => deep(|| self.compound(sexp)),
            Token::Symbol | Token::Quoted => self.apply(sexp, &[]),
            _ => self.literal(sexp),
        }
        .and_then(|term| self.check_depth(self.terms.sort(term)).and(Ok(term)))
        .map_err(|error| sexp.blame(error))
    }

    pub fn term_of(&mut self, sexp: Sexp<'a>, sort: SortId) -> Result<TermId> {
        let term = self.term(sexp)?;
        self.coerce(term, sort).map_err(|error| sexp.blame(error))
    }

    pub fn coerce(&mut self, term: TermId, sort: SortId) -> Result<TermId> {
        self.terms.coerce(term, sort).ok_or_else(|| {
            let found = brief_sort(self.terms, self.terms.sort(term));
            let message = format!("expected {}, found {found}", brief_sort(self.terms, sort));
            Error::new(ErrorKind::Sort, message)
        })
    }

    fn compound(&mut self, sexp: Sexp<'a>) -> Result<TermId> {
        let members = sexp.members();
        let Some((&head, rest)) = members.split_first() else {
            return Err(sexp.expected("a term"));
        };
        match if head.token() == Token::Symbol { head.text() } else { "" } {
            "let" => self.let_form(sexp),
            "forall" => self.binder(Op::Forall, sexp),
            "exists" => self.binder(Op::Exists, sexp),
            "lambda" if !self.is_bound("lambda") => self.binder(Op::Lambda, sexp),
            "match" if !self.is_bound("match") => self.match_form(sexp),
            "tree.in" if !self.is_bound("tree.in") => self.tree_in(sexp),
            word @ ("set.comprehension" | "comprehension") if !self.is_bound(word) => {
                self.comprehension(sexp)
            }
            "@total" if self.names.is_formal => self.total(Op::Total, sexp),
            "@finite" if self.names.is_formal => self.total(Op::Finite, sexp),
            "!" => self.annotated(sexp, rest),
            "_" if self.is_application(rest) => {
                let function = self.term(rest[0])?;
                let args = rest[1..].iter().map(|&arg| self.term(arg));
                let args = args.collect::<Result<Vec<_>>>()?;
                self.read_through(rest[0].text(), function, &args)
            }
            "_" | "as" => self.apply(sexp, &[]),
            _ => {
                self.refuse_unknown(head)?;
                let mut args: SmallVec<[TermId; 4]> = SmallVec::new();
                let is_bare =
                    |this: &Self, arg: Sexp| arg.is("seq.empty") && !this.is_bound("seq.empty");
                for &arg in rest {
                    args.push(if is_bare(self, arg) { TermId::TRUE } else { self.term(arg)? });
                }
                // An empty sequence without `as` takes the sort of a sequence beside it.
                for (at, &arg) in rest.iter().enumerate() {
                    if is_bare(self, arg) {
                        let mut sorts = args.iter().map(|&other| self.terms.sort(other));
                        let sort =
                            sorts.find(|&sort| matches!(self.terms.kind(sort), SortKind::Seq(_)));
                        args[at] =
                            self.apply_name("seq.empty", &[], sort).map_err(|e| arg.blame(e))?;
                    }
                }
                self.apply(head, &args).map_err(|error| {
                    error.argument().and_then(|at| rest.get(at)).unwrap_or(&sexp).blame(error)
                })
            }
        }
    }

    /// Whether `(_ f x ...)` applies a function, as in SMT-LIB 2.7, and is no indexed name.
    fn is_application(&self, parts: &[Sexp]) -> bool {
        let [head, _, ..] = parts else { return false };
        let is_literal =
            |name: &str| name.strip_prefix("bv").is_some_and(|n| n.parse::<Int>().is_ok());
        head.as_symbol()
            .is_none_or(|name| self.is_bound(name) && !is_literal(name) && name != "as-array")
    }

    pub(super) fn is_bound(&self, name: &str) -> bool {
        self.local(name).is_some() || self.names.meanings(name).next().is_some()
    }

    pub(super) fn local(&self, name: &str) -> Option<TermId> {
        self.locals.get(name)?.last().copied()
    }

    /// Reads with these names bound. An error ends the command, so it need not unbind them.
    pub(super) fn with_locals<T>(
        &mut self,
        bindings: &[(Sexp<'a>, TermId)],
        read: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let mut seen = Set::default();
        for &(name, term) in bindings {
            if bindings.len() > 1 && !seen.insert(name.symbol()?) && !name.is("_") {
                let message = format!("{} is bound twice", cite(name.text()));
                return Err(name.error(ErrorKind::Name, message));
            }
            self.locals.entry(name.symbol()?).or_default().push(term);
        }
        let result = read(self)?;
        for (name, _) in bindings {
            self.locals.get_mut(name.symbol()?).and_then(SmallVec::pop);
        }
        Ok(result)
    }

    fn let_form(&mut self, sexp: Sexp<'a>) -> Result<TermId> {
        let [_, pairs, body] = sexp.parts("`(let ((name term) ...) term)`")?;
        let mut bindings = Vec::new();
        for pair in pairs.list("a list of bindings")? {
            let [name, value] = pair.parts("`(name term)`")?;
            bindings.push((name, self.term(value)?));
        }
        self.with_locals(&bindings, |this| this.term(body))
    }

    pub(super) fn variable(&mut self, number: usize, sort: SortId) -> Result<TermId> {
        if number >= BOUND_VARIABLES {
            return Err(Error::limit(BOUND_VARIABLES, "variables bound at once"));
        }
        Ok(self.terms.make(Op::Var(number as u32), &[], sort))
    }

    /// Reads `((name sort) ...)`, and then whatever `read` does with those variables in scope.
    pub(super) fn with_variables<T>(
        &mut self,
        list: Sexp<'a>,
        read: impl FnOnce(&mut Self, &[TermId]) -> Result<T>,
    ) -> Result<T> {
        let mut bindings = Vec::new();
        for pair in list.list("a list of variables with their sorts")? {
            let [name, sort] = pair.parts("`(name sort)`")?;
            let sort = self.sort(sort)?;
            let variable = self.variable(self.depth + bindings.len(), sort);
            bindings.push((name, variable.map_err(|error| pair.blame(error))?));
        }
        let variables: Vec<TermId> = bindings.iter().map(|&(_, variable)| variable).collect();
        self.depth += variables.len();
        let result = self.with_locals(&bindings, |this| read(this, &variables));
        self.depth -= variables.len();
        result
    }

    fn binder(&mut self, op: Op, sexp: Sexp<'a>) -> Result<TermId> {
        let [_, list, body] = sexp.parts("a binder, its variables and one term")?;
        self.with_variables(list, |this, variables| {
            this.patterns.clear();
            let mut body = match op {
                Op::Lambda => this.term(body)?,
                _ => this.term_of(body, SortId::BOOL)?,
            };
            let patterns = std::mem::take(&mut this.patterns);
            if op != Op::Lambda && patterns.first() == Some(&body) {
                body = this.terms.make(Op::Patterns, &patterns, SortId::BOOL);
            }
            this.bind(op, variables, body)
        })
    }

    /// A quantifier, or one `lambda` for each variable.
    pub fn bind(&mut self, op: Op, variables: &[TermId], mut body: TermId) -> Result<TermId> {
        if variables.is_empty() {
            return Err(Error::new(ErrorKind::Syntax, "a binder needs at least one variable"));
        }
        if variables.iter().any(|&variable| self.terms.sort(variable) == SortId::REG_LAN) {
            return Err(Error::unsupported("variables of sort RegLan"));
        }
        if op != Op::Lambda {
            let args = [variables, &[self.coerce(body, SortId::BOOL)?]].concat();
            return Ok(self.terms.make(op, &args, SortId::BOOL));
        }
        for &variable in variables.iter().rev() {
            let (index, cell) = (self.element(self.terms.sort(variable))?, self.terms.sort(body));
            let sort = self.terms.intern_sort(SortKind::Array(index, self.element(cell)?));
            body = self.terms.make(op, &[variable, body], sort);
        }
        Ok(body)
    }

    /// Counts one step of expanding a definition.
    pub(super) fn spend(&mut self) -> Result<()> {
        self.expanded += 1;
        match self.expanded.saturating_sub(self.names.defined_bytes) {
            ..=EXPANSION => Ok(()),
            _ => Err(Error::limit(EXPANSION, "distinct terms from expanding definitions")),
        }
    }
}
