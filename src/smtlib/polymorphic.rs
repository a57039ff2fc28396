//! The sort parameters of SMT-LIB 2.7. A function whose rank mentions one is a template, and each
//! use picks an instance by the sorts of its arguments: a declared function gets a symbol for each
//! instance, and a defined one is read again with the parameters replaced.

use std::sync::Arc;

use super::elaborate::Elaborator;
use super::error::{Error, Result};
use super::names::{Binding, Level};
use super::reader::Reader;
use super::sexp::Sexp;
use super::sorts::sort_parts;
use crate::term::{Map, OrderedSet, SortId, TermId, deep};

#[derive(Clone)]
pub struct Template {
    parameters: Vec<SortId>,
    result: SortId,
    /// For a definition, the text `(parameters body)`.
    text: Option<Arc<str>>,
    level: Level,
}

impl Template {
    pub fn rank(&self) -> (Vec<SortId>, SortId) {
        (self.parameters.clone(), self.result)
    }
}

impl<'a> Elaborator<'_, 'a> {
    pub fn declare_sort_parameter(&mut self, name: &str) -> Result<()> {
        let sort = self.declare_sort(name, 0)?;
        self.names.sort_parameters.insert(sort);
        Ok(())
    }

    fn sort_parameters_in(&self, sorts: impl IntoIterator<Item = SortId>) -> Vec<SortId> {
        if self.names.sort_parameters.is_empty() {
            return Vec::new();
        }
        let (mut reached, mut next) = (sorts.into_iter().collect::<OrderedSet<_>>(), 0);
        while let Some(&sort) = reached.get_index(next) {
            reached.extend(sort_parts(self.terms, sort));
            next += 1;
        }
        reached.into_iter().filter(|sort| self.names.sort_parameters.contains(sort)).collect()
    }

    pub(super) fn is_polymorphic(&self, parameters: &[SortId], result: SortId) -> bool {
        !self.sort_parameters_in(parameters.iter().copied().chain([result])).is_empty()
    }

    pub(super) fn declare_polymorphic(
        &mut self,
        name: &str,
        parameters: &[SortId],
        result: SortId,
        text: Option<Arc<str>>,
    ) -> Result<Binding> {
        let level = self.names.level();
        self.names.templates.push(Template {
            parameters: parameters.to_vec(),
            result,
            text,
            level,
        });
        let binding = Binding::Polymorphic(self.names.templates.len() - 1);
        self.introduce(name, binding).and(Ok(binding))
    }

    /// Returns whether the definition has sort parameters, and so has been made.
    pub(super) fn define_polymorphic(
        &mut self,
        name: Sexp,
        list: Option<Sexp<'a>>,
        result: Sexp<'a>,
        body: Sexp<'a>,
    ) -> Result<bool> {
        if self.names.sort_parameters.is_empty() {
            return Ok(false);
        }
        let parameters = list.map_or(Ok(Vec::new()), |list| self.parameter_sorts(list))?;
        let result = self.sort(result)?;
        if !self.is_polymorphic(&parameters, result) {
            return Ok(false);
        }
        // The body is read once with the parameters as they are, for its errors alone.
        let level = self.names.level();
        match list {
            Some(list) => self.with_variables(list, |this, _| this.term_of(body, result))?,
            None => self.term_of(body, result)?,
        };
        self.names.restore(level);
        let text = format!("({} {})", list.map_or("()", Sexp::text), body.text());
        let declared =
            self.declare_polymorphic(name.symbol()?, &parameters, result, Some(text.into()));
        declared.and(Ok(true)).map_err(|error| name.blame(error))
    }

    pub(super) fn apply_polymorphic(
        &mut self,
        name: &str,
        number: usize,
        args: &[TermId],
        wanted: Option<SortId>,
    ) -> Result<TermId> {
        let Template { parameters, result, text, level } = self.names.templates[number].clone();
        self.count(name, args, parameters.len())?;
        let mut found = Map::default();
        let given = parameters.iter().copied().zip(args.iter().map(|&arg| self.terms.sort(arg)));
        wanted.map(|sort| (result, sort)).into_iter().chain(given).for_each(|(pattern, sort)| {
            self.infer(pattern, sort, &mut found);
        });
        let mut chosen = Map::default();
        for parameter in self.sort_parameters_in(parameters.iter().copied().chain([result])) {
            let sort = *found.get(&parameter).ok_or_else(|| Error::needs_sort(name))?;
            chosen.insert(parameter, self.element(sort)?);
        }
        let mut done = chosen.clone();
        let parameters = parameters.iter().map(|&sort| self.replace_sort(sort, &mut done));
        let parameters = parameters.collect::<Result<Vec<_>>>()?;
        let result = self.replace_sort(result, &mut done)?;
        self.fill_instances()?;
        let args = self.fit(name, &parameters, args)?;
        if let Some(text) = text {
            let outer = self.names.horizon.replace(level);
            let instance = deep(|| self.read_instance(&text, &chosen, &args, result));
            self.names.horizon = outer;
            return instance;
        }
        // No script can write a name with a bar.
        let key = format!("{name}|{number}");
        let known = self
            .names
            .meanings(&key)
            .find(|&known| self.rank(known) == (parameters.clone(), result));
        let symbol = match known {
            Some(Binding::Declared(symbol)) => symbol,
            _ => {
                let symbol = self.terms.user_function(name, &parameters, result);
                self.names.bind(&key, Binding::Declared(symbol));
                symbol
            }
        };
        Ok(self.terms.app(symbol, &args))
    }

    /// The body of a definition, with its sort parameters and its parameters replaced.
    fn read_instance(
        &mut self,
        text: &str,
        sorts: &Map<SortId, SortId>,
        args: &[TermId],
        result: SortId,
    ) -> Result<TermId> {
        (0..text.len().min(1 << 10)).try_for_each(|_| self.spend())?;
        let expression = Reader::only(text)?;
        let [list, body] = expression.root().parts("a definition")?;
        let names = list.members().into_iter().map(|pair| pair.members()[0]);
        let bindings: Vec<_> = names.zip(args.iter().copied()).collect();
        let mut inner = Elaborator::new(self.terms, self.names);
        (inner.depth, inner.parameters, inner.expanded) =
            (self.depth, self.parameters, self.expanded);
        inner.sort_arguments = sorts.clone();
        let term = inner.with_locals(&bindings, |inner| inner.term_of(body, result));
        self.expanded = inner.expanded;
        term.map_err(Error::unplaced)
    }

    /// A formula to be asserted. One with a sort parameter would speak of every sort at once.
    pub fn formula(&mut self, sexp: Sexp<'a>) -> Result<TermId> {
        let formula = self.term_of(sexp, SortId::BOOL)?;
        if self.names.sort_parameters.is_empty() {
            return Ok(formula);
        }
        let parts = self.terms.post_order(&[formula], |_| true).into_iter();
        match self.sort_parameters_in(parts.map(|part| self.terms.sort(part)))[..] {
            [] => Ok(formula),
            _ => Err(sexp.blame(Error::unsupported("an assertion with a sort parameter"))),
        }
    }
}
