//! The values of terms in Z3's model. Its evaluator takes microseconds for each term and searches
//! function tables linearly, so constants and applications are looked up here instead.

use z3_sys::{DeclKind, Z3_ast, Z3_func_decl, Z3_model, Z3_sort};

use super::api::{Ast, Raws, Z3, raws};
use super::pool::Solver;
use super::settings::Profile;
use super::shape::Theories;
use super::translate::Translator;
use crate::budget::Reason;
use crate::engine::failure;
use crate::engine::numbering::{Numbering, opaque_literal};
use crate::model::Value;
use crate::term::{Map, Op, Set, SortId, SortKind, SymbolId, TermId, Terms, deep};

/// One of Z3's models, and what has been read from it.
pub struct Solution {
    z3: Z3,
    model: Z3_model,
    pub numberings: Map<SortId, Numbering<Ast>>,
    /// Terms whose opaque literals all have their elements.
    searched: Set<TermId>,
    evaluated: Map<TermId, Ast>,
    tables: Map<SymbolId, Table>,
}

/// Its terms belong to the model.
#[derive(Default)]
struct Table {
    entries: Map<Raws, Z3_ast>,
    /// The result everywhere else, once it is known to be one value.
    otherwise: Option<Z3_ast>,
}

impl Drop for Solution {
    fn drop(&mut self) {
        call!(self.z3, Z3_model_dec_ref(self.model));
    }
}

impl Solution {
    /// `asserted` includes every opaque literal that the solver knows.
    pub fn new(
        terms: &Terms,
        translator: &mut Translator,
        solver: &Solver,
        asserted: impl Iterator<Item = TermId>,
    ) -> Result<Solution, Reason> {
        let mut solution = Solution::of(translator.z3, solver)?;
        for term in asserted {
            if let Some(value) = opaque_literal(terms, term) {
                let element = solution.evaluate(translator.term(terms, term)?)?;
                solution.numbering(terms.sort(term)).bind(element, value);
                solution.searched.insert(term);
            }
        }
        Ok(solution)
    }

    pub fn of(z3: Z3, solver: &Solver) -> Result<Solution, Reason> {
        let model = get!(z3, Z3_solver_get_model(solver.raw))?;
        call!(z3, Z3_model_inc_ref(model));
        Ok(Solution {
            z3,
            model,
            numberings: Map::default(),
            searched: Set::default(),
            evaluated: Map::default(),
            tables: Map::default(),
        })
    }

    pub fn numbering(&mut self, sort: SortId) -> &mut Numbering<Ast> {
        self.numberings.entry(sort).or_default()
    }

    /// Symbols that the model leaves out get a value, which they keep.
    pub fn evaluate(&self, term: Z3_ast) -> Result<Ast, Reason> {
        self.reduce(term, true)
    }

    /// Without `complete`, symbols that the model leaves out stay as they are.
    pub fn reduce(&self, term: Z3_ast, complete: bool) -> Result<Ast, Reason> {
        let mut result = term;
        let done = call!(self.z3, Z3_model_eval(self.model, term, complete, &mut result));
        if done { Ok(self.z3.hold(result)) } else { Err(self.z3.error()) }
    }

    pub fn interprets(&self, function: Z3_func_decl) -> bool {
        call!(self.z3, Z3_model_has_interp(self.model, function))
    }

    /// The elements that the model gives an opaque sort.
    pub fn universe(&self, sort: Z3_sort) -> Result<Vec<Ast>, Reason> {
        let known = call!(self.z3, Z3_model_get_sort_universe(self.model, sort));
        known.map_or(Ok(Vec::new()), |elements| self.z3.elements(elements))
    }

    fn table(&self, function: Z3_func_decl) -> Result<Table, Reason> {
        let (z3, mut table) = (self.z3, Table::default());
        let Some(graph) = call!(z3, Z3_model_get_func_interp(self.model, function)) else {
            return Ok(table);
        };
        call!(z3, Z3_func_interp_inc_ref(graph));
        let arity = call!(z3, Z3_func_interp_get_arity(graph));
        let read = (0..call!(z3, Z3_func_interp_get_num_entries(graph))).try_for_each(|n| {
            let entry = get!(z3, Z3_func_interp_get_entry(graph, n))?;
            call!(z3, Z3_func_entry_inc_ref(entry));
            let key = (0..arity).filter_map(|k| call!(z3, Z3_func_entry_get_arg(entry, k)));
            let row = (key.collect(), call!(z3, Z3_func_entry_get_value(entry)));
            call!(z3, Z3_func_entry_dec_ref(entry));
            table.entries.entry(row.0).or_insert(row.1.ok_or_else(unreadable)?);
            Ok(())
        });
        table.otherwise = call!(z3, Z3_func_interp_get_else(graph));
        call!(z3, Z3_func_interp_dec_ref(graph));
        table.otherwise.take_if(|&mut term| !is_atomic_value(&z3.hold(term)));
        read.map(|()| table)
    }
}

/// A numeral, a truth value or an element of an opaque sort. Equal ones are the same term.
pub fn is_atomic_value(term: &Ast) -> bool {
    term.kind() == z3_sys::AstKind::Numeral || term.boolean().is_some() || term.is_element()
}

pub fn unreadable() -> Reason {
    failure("Z3's model holds a value that has no finite description")
}

pub struct Reader<'a> {
    pub z3: Z3,
    pub translator: &'a mut Translator,
    pub solution: &'a mut Solution,
}

impl Reader<'_> {
    pub fn values(&mut self, terms: &Terms, of: &[TermId]) -> Result<Vec<Value>, Reason> {
        self.place_new_literals(terms, of)?;
        let value = |&term: &TermId| {
            let value = self.evaluate(terms, term)?;
            self.decode(terms, &value, terms.sort(term))
        };
        of.iter().map(value).collect()
    }

    /// Extends the model to the opaque literals that no assertion mentions.
    fn place_new_literals(&mut self, terms: &Terms, roots: &[TermId]) -> Result<(), Reason> {
        let mut stack = Vec::new();
        for &root in roots {
            self.translator.term(terms, root)?;
            if self.translator.shape(root).theories.has(Theories::AXIOMS) {
                stack.push(root);
            }
        }
        let mut unused: Map<SortId, Vec<Ast>> = Map::default();
        while let Some(term) = stack.pop() {
            let has_literal = self.translator.shape(term).theories.has(Theories::AXIOMS);
            if !has_literal || !self.solution.searched.insert(term) {
                continue;
            }
            stack.extend(terms.args(term));
            let Some(value) = opaque_literal(terms, term) else { continue };
            let sort = terms.sort(term);
            // An element that was given this number earlier must be this literal now.
            let element = match self.solution.numbering(sort).element(&value) {
                Some(element) => element.clone(),
                None => {
                    let unused = unused.entry(sort).or_default();
                    if unused.is_empty() {
                        *unused = self.unused_elements(terms, sort)?;
                    }
                    unused.pop().ok_or_else(unreadable)?
                }
            };
            let constant = self.z3.hold(self.translator.term(terms, term)?);
            let function = constant.head().ok_or_else(unreadable)?;
            call!(self.z3, Z3_add_const_interp(self.solution.model, function, element.raw));
            self.solution.numbering(sort).bind(element, value);
        }
        Ok(())
    }

    /// Z3 has no call that makes an element of a sort, so these come from the model of a `distinct`.
    fn unused_elements(&mut self, terms: &Terms, sort: SortId) -> Result<Vec<Ast>, Reason> {
        let (z3, made) = (self.z3, self.translator.sorts.get(terms, sort)?);
        let universe: Set<Ast> = self.solution.universe(made)?.into_iter().collect();
        let numbering = self.solution.numbering(sort);
        let needed = universe.len() + 2 * numbering.pairs().len() + 4;
        let elements = self.translator.elements.entry(sort).or_default();
        if elements.len() < needed {
            let constants = (0..2 * needed).map(|_| z3.fresh_constant(made));
            let constants = constants.collect::<Result<Vec<_>, _>>()?;
            let all = raws(&constants);
            let scratch = Solver::new(z3, Profile::Linear, 0)?;
            scratch.assert(make!(z3, Z3_mk_distinct(all.len() as u32, all.as_ptr()))?.raw)?;
            scratch.check(&[])?;
            *elements = Solution::of(z3, &scratch)?.universe(made)?;
        }
        let unused = |element: &&Ast| !universe.contains(element) && !numbering.knows(element);
        Ok(elements[..needed.min(elements.len())].iter().filter(unused).cloned().collect())
    }

    pub fn evaluate(&mut self, terms: &Terms, term: TermId) -> Result<Ast, Reason> {
        if let Some(value) = self.solution.evaluated.get(&term) {
            return Ok(value.clone());
        }
        let translated = self.translator.term(terms, term)?;
        let found = match (terms.op(term), terms.args(term)) {
            (Op::App(symbol), arguments) => self.look_up(terms, symbol, arguments)?,
            (Op::Ite, &[test, then, other]) => match deep(|| self.evaluate(terms, test))?.boolean()
            {
                Some(holds) => {
                    Some(deep(|| self.evaluate(terms, if holds { then } else { other }))?)
                }
                None => None,
            },
            (Op::Numeral(_) | Op::Decimal(_) | Op::True | Op::False, _) => {
                Some(self.z3.hold(translated)).filter(is_atomic_value)
            }
            _ => None,
        };
        let value = found.map_or_else(|| self.solution.evaluate(translated), Ok)?;
        self.solution.evaluated.insert(term, value.clone());
        Ok(value)
    }

    /// `None` leaves the application to Z3's evaluator.
    fn look_up(
        &mut self,
        terms: &Terms,
        symbol: SymbolId,
        arguments: &[TermId],
    ) -> Result<Option<Ast>, Reason> {
        let (z3, function) = (self.z3, self.translator.function(terms, symbol)?);
        let found = if arguments.is_empty() {
            call!(z3, Z3_model_get_const_interp(self.solution.model, function))
        } else if self.solution.interprets(function) {
            let key = arguments.iter().map(|&argument| deep(|| self.evaluate(terms, argument)));
            let key = key.collect::<Result<Vec<_>, _>>()?;
            if !self.solution.tables.contains_key(&symbol) {
                let table = self.solution.table(function)?;
                self.solution.tables.insert(symbol, table);
            }
            let table = &self.solution.tables[&symbol];
            let elsewhere = || table.otherwise.filter(|_| key.iter().all(is_atomic_value));
            table.entries.get(&raws(&key)).copied().or_else(elsewhere)
        } else {
            None
        };
        Ok(found.map(|value| z3.hold(value)).filter(is_atomic_value))
    }

    /// Our form of one of Z3's values.
    pub fn decode(&mut self, terms: &Terms, value: &Ast, sort: SortId) -> Result<Value, Reason> {
        if self.translator.sorts.mode.hides(terms, sort) {
            let element = Some(value).filter(|value| value.is_element()).ok_or_else(unreadable)?;
            return Ok(self.solution.numbering(sort).value(element, sort));
        }
        let decoded = match terms.kind(sort) {
            SortKind::Bool => value.boolean().map(Value::Bool),
            SortKind::Real => value.rational().map(|number| Value::Real(number.into())),
            SortKind::Array(index, cell) => return deep(|| self.array(terms, value, index, cell)),
            SortKind::Datatype(_) if value.is(DeclKind::DtConstructor) => {
                let number = self.translator.sorts.find_constructor(terms, sort, value.head())?;
                let (number, datatype) = number.zip(terms.datatype(sort)).ok_or_else(unreadable)?;
                let fields = datatype.constructors[number].fields.iter().zip(value.arguments());
                let fields =
                    fields.map(|(field, held)| deep(|| self.decode(terms, &held, field.sort)));
                Some(Value::Data(number as u32, fields.collect::<Result<_, _>>()?))
            }
            _ => value.integer().map(Value::Int),
        };
        decoded.ok_or_else(unreadable)
    }
}
