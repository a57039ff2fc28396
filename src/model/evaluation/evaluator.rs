//! The evaluator's state and its walk over terms. It answers exactly or not at all: what it cannot
//! tell stays undetermined, and a connective needs only the operands that decide it.

use std::ops::Deref;

use smallvec::SmallVec;

use super::calls::Calls;
use super::datum::{BOTTOM, Datum, FINITE, ILL_SORTED, LEAF, NODE, Record, TOP, Tag};
use super::oracle::Oracle;
use super::ranks::Layout;
use super::sweep::{BRIEF, Level, THOROUGH};
use crate::budget::{Reason, spend};
use crate::model::{Meaning, Model, Value, apply_scalar};
use crate::term::{Map, Op, OrderedSet, Set, SortId, SymbolId, TermId, Terms, deep};

/// The steps of work that one value counts for.
const STEPS_OF_A_VALUE: usize = 48;

/// Why an evaluation ends without a value.
#[derive(Clone, Debug)]
pub enum Halt {
    /// The value cannot be told this way. The text says why.
    Stuck(&'static str),
    /// The sweep of `level` must take its piece one residue class at a time.
    Periodic { level: usize, period: usize },
    /// The nearest search has found what it was looking for.
    Found,
    /// Nothing more is to be evaluated.
    Fatal(Box<Reason>),
}

pub type Outcome<T> = Result<T, Halt>;

impl From<Reason> for Halt {
    fn from(reason: Reason) -> Halt {
        Halt::Fatal(Box::new(reason))
    }
}

impl Halt {
    pub fn reason(self) -> Reason {
        match self {
            Halt::Fatal(reason) => *reason,
            Halt::Stuck(why) => Reason::Incomplete(format!("the model cannot be checked: {why}")),
            Halt::Periodic { .. } | Halt::Found => ILL_SORTED.reason(),
        }
    }
}

pub fn illegal(what: &str) -> Halt {
    Reason::Incomplete(format!("the model is not legal: {what}")).into()
}

/// Only printing and the oracle build terms.
pub enum Store<'a> {
    Shared(&'a Terms),
    Own(&'a mut Terms),
}

impl Deref for Store<'_> {
    type Target = Terms;
    fn deref(&self) -> &Terms {
        match self {
            Store::Shared(terms) => terms,
            Store::Own(terms) => terms,
        }
    }
}

impl Store<'_> {
    pub fn edit(&mut self) -> Outcome<&mut Terms> {
        match self {
            Store::Shared(_) => Err(Halt::Stuck("a value can only be given as a term")),
            Store::Own(terms) => Ok(terms),
        }
    }
}

pub type Args = SmallVec<[TermId; 4]>;

struct Binding {
    variable: TermId,
    value: Datum,
    stamp: u64,
}

/// A term's value while the binding with this stamp is the innermost of its free variables.
struct Memo {
    stamp: u64,
    /// A failure, with the count of cuts then, is worth another try after the next cut.
    value: Result<Datum, (&'static str, u64)>,
}

/// Evaluates terms in one model.
pub struct Evaluator<'a> {
    pub(in crate::model) terms: Store<'a>,
    pub(super) model: &'a Model,
    pub(super) oracle: Option<&'a mut dyn Oracle>,
    pub(super) levels: Vec<Level>,
    /// How many more single values the sweeps in progress may visit.
    pub(super) effort: Option<usize>,
    pub(super) records: OrderedSet<Record>,
    pub(super) layouts: Map<SortId, Layout>,
    pub(super) defaults: Map<SortId, Datum>,
    /// By the address of a shared part of a value.
    pub(super) imported: Map<(usize, SortId, SortId), Datum>,
    /// Cells of closures, each with the stamp of the piece that it was read on.
    pub(super) reads: Map<(Datum, Datum), (u64, Datum)>,
    /// The universes that were used and are yet to be checked.
    pub(super) universes: Vec<(SortId, Datum)>,
    /// The sorts whose universes are being put together.
    pub(super) gathering: Vec<SortId>,
    pub(super) calls: Calls,
    /// Values from the oracle, which must live as long as `imported` knows their addresses.
    pub(super) witnesses: Vec<Value>,
    /// `None` while a symbol's meaning is being worked out.
    symbols: Map<SymbolId, Option<Datum>>,
    /// `Model::unspecified`, imported.
    choices: Map<(Op, SortId), Datum>,
    bindings: Vec<Binding>,
    memo: Map<TermId, Memo>,
    clock: u64,
}

impl<'a> Evaluator<'a> {
    pub fn new(
        terms: &'a mut Terms,
        model: &'a Model,
        oracle: &'a mut dyn Oracle,
    ) -> Evaluator<'a> {
        let plain = Evaluator::plain(Store::Own(terms), model);
        Evaluator { oracle: Some(oracle), ..plain }
    }

    /// One that builds no term and asks no engine, and so gives up sooner.
    pub fn alone(terms: &'a Terms, model: &'a Model) -> Evaluator<'a> {
        Evaluator::plain(Store::Shared(terms), model)
    }

    pub(in crate::model) fn plain(terms: Store<'a>, model: &'a Model) -> Evaluator<'a> {
        Evaluator {
            terms,
            model,
            oracle: None,
            levels: Vec::new(),
            effort: None,
            records: OrderedSet::default(),
            layouts: Map::default(),
            defaults: Map::default(),
            imported: Map::default(),
            reads: Map::default(),
            universes: Vec::new(),
            gathering: Vec::new(),
            calls: Calls::default(),
            witnesses: Vec::new(),
            symbols: Map::default(),
            choices: Map::default(),
            bindings: Vec::new(),
            memo: Map::default(),
            clock: 0,
        }
    }

    /// The value of a closed term.
    pub fn value(&mut self, term: TermId) -> Result<Value, Reason> {
        let sort = self.terms.sort(term);
        self.eval(term).and_then(|datum| self.export(&datum, sort)).map_err(Halt::reason)
    }

    /// Whether a result so far may rest on what the model chooses for an unspecified one.
    pub fn has_chosen(&self) -> bool {
        !self.choices.is_empty()
    }

    /// Counts the work of one value. The result was never returned before.
    pub(super) fn tick(&mut self) -> u64 {
        spend(STEPS_OF_A_VALUE);
        self.clock += 1;
        self.clock
    }

    pub(super) fn args(&self, term: TermId) -> Args {
        Args::from_slice(self.terms.args(term))
    }

    pub(super) fn bind<T>(
        &mut self,
        variables: &[TermId],
        values: &[Datum],
        within: impl FnOnce(&mut Self) -> Outcome<T>,
    ) -> Outcome<T> {
        let (outer, stamp) = (self.bindings.len(), self.tick());
        let pairs = variables.iter().zip(values.iter().cloned());
        self.bindings.extend(pairs.map(|(&variable, value)| Binding { variable, value, stamp }));
        let outcome = within(self);
        self.bindings.truncate(outer);
        outcome
    }

    /// The values of a term's free variables.
    pub(super) fn environment(&mut self, term: TermId) -> Outcome<Vec<Datum>> {
        Args::from_slice(self.terms.free(term)).into_iter().map(|free| self.eval(free)).collect()
    }

    pub(super) fn holds(&mut self, term: TermId) -> Outcome<bool> {
        self.eval(term)?.truth()
    }

    pub(super) fn eval(&mut self, term: TermId) -> Outcome<Datum> {
        let free = self.terms.free(term);
        let mut stamp = 0;
        if !free.is_empty() {
            let innermost = self.bindings.iter().rfind(|binding| free.contains(&binding.variable));
            let innermost = innermost.ok_or(Halt::Stuck("a variable is not bound"))?;
            if innermost.variable == term {
                return Ok(innermost.value.clone());
            }
            stamp = innermost.stamp;
        }
        match self.memo.get(&term).filter(|memo| memo.stamp == stamp).map(|memo| &memo.value) {
            Some(Ok(datum)) => return Ok(datum.clone()),
            Some(&Err((why, cuts))) if stamp == 0 || cuts == self.cuts() => {
                return Err(Halt::Stuck(why));
            }
            _ => {}
        }
        self.tick();
        let outcome = if stamp == 0 {
            self.apart(|this| deep(|| this.compute(term)))
        } else {
            deep(|| self.compute(term))
        };
        let value = match &outcome {
            Ok(datum) => Ok(datum.clone()),
            Err(Halt::Stuck(why)) => Err((*why, self.cuts())),
            Err(_) => return outcome,
        };
        self.memo.insert(term, Memo { stamp, value });
        outcome
    }

    /// Does work that depends on no sweep in progress, at an effort of its own.
    pub(super) fn apart<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let effort = self.effort.take();
        let result = work(self);
        self.effort = effort;
        result
    }

    fn compute(&mut self, term: TermId) -> Outcome<Datum> {
        let (op, sort, args) = (self.terms.op(term), self.terms.sort(term), self.args(term));
        Ok(match op {
            Op::And | Op::Or | Op::Implies => Datum::bool(self.connective(op, &args)?),
            Op::Ite => {
                let branch = if self.holds(args[0])? { args[1] } else { args[2] };
                self.eval(branch)?
            }
            Op::Patterns => self.eval(args[0])?,
            Op::App(symbol) if self.is_defined(symbol) => {
                self.eval_all(&args).and_then(|args| self.call(symbol, &args))?
            }
            Op::Forall if self.is_defining_axiom(term)? => Datum::bool(true),
            Op::App(symbol) => {
                let function = self.meaning(symbol)?;
                let args = self.eval_all(&args)?;
                self.apply(function, &args)?
            }
            Op::Numeral(index) if sort != SortId::INT => {
                // Different literals are different values, so the sort must be large enough for each.
                let number = self.terms.integer_at(index).clone();
                self.import(&Value::Int(number), sort)?
            }
            Op::Nth => {
                let rank = self.number(args[0])?;
                self.numbered_value(rank, sort)?
            }
            Op::Construct(constructor) => self.construct(Tag::Constructor(constructor), &args)?,
            Op::ExtBottom => self.construct(BOTTOM, &args)?,
            Op::ExtFinite => self.construct(FINITE, &args)?,
            Op::ExtTop => self.construct(TOP, &args)?,
            Op::TreeEmpty => self.construct(LEAF, &args)?,
            Op::TreeNode => self.construct(NODE, &args)?,
            Op::Is(wanted) | Op::Field(wanted, _) => {
                let datum = self.eval(args[0])?;
                let record = self.open(&datum)?;
                match (op, record.tag == Tag::Constructor(wanted)) {
                    (Op::Field(_, field), true) => record.fields[field as usize].clone(),
                    (Op::Field(..), false) => self.unspecified(term, &[datum])?,
                    (_, matches) => Datum::bool(matches),
                }
            }
            Op::Forall | Op::Exists | Op::Eq | Op::Distinct => Datum::bool(self.decide(term)?),
            Op::EqRange | Op::Subset | Op::All | Op::Some | Op::IsEmpty => {
                Datum::bool(self.decide(term)?)
            }
            Op::HasMin | Op::HasMax => Datum::bool(self.decide(term)?),
            Op::Star => Datum::bool(self.in_star(term, &args)?),
            Op::InRe => Datum::bool(self.spells(&args)?),
            Op::TreeIn(language) => Datum::bool(self.accepts(language, &args)?),
            Op::TreeSize | Op::TreeSum | Op::TreeCount => self.fold_tree(op, &args)?,
            _ if sort == SortId::REG_LAN => return Err(Halt::Stuck("a language has no value")),
            _ => match self.collection_operator(term, op, &args)? {
                Some(datum) => datum,
                None => self.arithmetic(term, op, &args)?,
            },
        })
    }

    pub(super) fn eval_all(&mut self, terms: &[TermId]) -> Outcome<SmallVec<[Datum; 2]>> {
        terms.iter().map(|&term| self.eval(term)).collect()
    }

    fn construct(&mut self, tag: Tag, args: &[TermId]) -> Outcome<Datum> {
        self.eval_all(args).map(|fields| self.compound(tag, &fields))
    }

    /// Applies a scalar operator, pinning what varies. `None` where it is unspecified.
    pub(super) fn scalar(&mut self, term: TermId, args: &[Datum]) -> Outcome<Option<Datum>> {
        let mut values = SmallVec::<[Value; 2]>::new();
        for arg in args {
            let Datum::Scalar(value) = self.settle(arg)? else { return Err(ILL_SORTED) };
            values.push(value);
        }
        let (terms, sort) = (&*self.terms, self.terms.sort(term));
        let arg_sort = terms.args(term).first().map_or(sort, |&arg| terms.sort(arg));
        Ok(apply_scalar(terms, terms.op(term), &values, arg_sort, sort).map(Datum::Scalar))
    }

    /// An operand that is stuck gets another try when the others have cut a range shorter.
    fn connective(&mut self, op: Op, args: &[TermId]) -> Outcome<bool> {
        loop {
            let mut stuck = None;
            for (place, &arg) in args.iter().enumerate() {
                let decisive = op == Op::Or || (op == Op::Implies && place > 0);
                match self.holds(arg) {
                    Ok(value) if value == decisive => return Ok(op != Op::And),
                    Ok(_) => {}
                    Err(Halt::Stuck(why)) => stuck = stuck.or(Some((why, self.cuts()))),
                    Err(halt) => return Err(halt),
                }
            }
            match stuck {
                None => return Ok(op == Op::And),
                Some((why, cuts)) if cuts == self.cuts() => return Err(Halt::Stuck(why)),
                Some(_) => {}
            }
        }
    }

    /// A formula that the oracle can take when sweeping fails. Enumerating at length comes last.
    fn decide(&mut self, term: TermId) -> Outcome<bool> {
        let outcome = self.formula(term, BRIEF);
        if !matches!(outcome, Err(Halt::Stuck(_))) {
            return outcome;
        }
        let outcome = match self.consult(term) {
            Err(Halt::Stuck(_)) if self.effort.is_none() => self.formula(term, THOROUGH),
            Err(Halt::Stuck(_)) => outcome,
            answer => answer,
        };
        match outcome {
            Err(Halt::Stuck(why)) => self.by_witness(term)?.ok_or(Halt::Stuck(why)),
            answer => answer,
        }
    }

    fn formula(&mut self, term: TermId, effort: usize) -> Outcome<bool> {
        let (op, args) = (self.terms.op(term), self.args(term));
        let outermost = self.effort.is_none();
        self.effort.get_or_insert(effort);
        let outcome = match (op, &args[..]) {
            (Op::Forall, [variables @ .., body]) => self.for_all(variables, *body),
            (Op::Exists, [variables @ .., body]) => {
                self.always(variables, *body, false).map(|n| !n)
            }
            (Op::Eq | Op::Distinct, _) => self.distinct(&args).map(|all| all == (op != Op::Eq)),
            _ => self.collection_formula(op, &args),
        };
        if outermost {
            self.effort = None;
        }
        outcome
    }

    fn distinct(&mut self, args: &[TermId]) -> Outcome<bool> {
        let data = self.eval_all(args)?;
        if data.len() > 2 && data.iter().all(|datum| self.is_canonical(datum)) {
            return Ok(data.iter().collect::<Set<_>>().len() == data.len());
        }
        for (place, a) in data.iter().enumerate() {
            for b in &data[..place] {
                if self.equal(a, b)? {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    pub(super) fn meaning(&mut self, symbol: SymbolId) -> Outcome<Datum> {
        match self.symbols.get(&symbol) {
            Some(Some(known)) => return Ok(known.clone()),
            Some(None) => return Err(illegal("a constant is defined by way of itself")),
            None => self.symbols.insert(symbol, None),
        };
        let declared = self.terms.symbol(symbol);
        let (parameters, result) = (declared.parameters.clone(), declared.result);
        let datum = match self.model.symbols.get(&symbol) {
            _ if self.is_defined(symbol) && parameters.is_empty() => self.call(symbol, &[]),
            _ if self.is_defined(symbol) => Err(Halt::Stuck("a recursive function has no table")),
            Some(Meaning::Term(term)) => self.eval(*term),
            Some(Meaning::Value(value)) => self.import_function(Some(value), &parameters, result),
            None if let Some(predicate) = self.terms.predicate_of(symbol) => {
                self.eval(predicate).and_then(|set| self.finite_sum(&set, None).and(Ok(set)))
            }
            None => self.import_function(None, &parameters, result),
        };
        match &datum {
            Ok(datum) => self.symbols.insert(symbol, Some(datum.clone())),
            Err(_) => self.symbols.remove(&symbol),
        };
        datum
    }

    pub(super) fn apply(&mut self, function: Datum, args: &[Datum]) -> Outcome<Datum> {
        args.iter().try_fold(function, |function, arg| self.read(&function, arg))
    }

    /// The model's function of the first `arity` arguments of `term`, for where it is unspecified.
    pub(super) fn unspecified_function(&mut self, term: TermId, arity: usize) -> Outcome<Datum> {
        let sorts: Vec<SortId> = self.args(term).iter().map(|&arg| self.terms.sort(arg)).collect();
        let key = (self.terms.op(term), sorts[0]);
        if let Some(known) = self.choices.get(&key) {
            return Ok(known.clone());
        }
        let listed = self.model.unspecified.get(&key);
        let function = self.import_function(listed, &sorts[..arity], self.terms.sort(term))?;
        self.choices.insert(key, function.clone());
        Ok(function)
    }

    pub(super) fn unspecified(&mut self, term: TermId, args: &[Datum]) -> Outcome<Datum> {
        let function = self.unspecified_function(term, args.len())?;
        self.apply(function, args)
    }
}
