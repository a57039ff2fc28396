//! The commands that give names: sorts, functions, definitions and tree languages.

use super::elaborate::Elaborator;
use super::error::{Error, ErrorKind, Result, cite};
use super::names::Binding;
use super::sexp::Sexp;
use crate::term::{Definition, Op, OrderedSet, SortId, SortKind, TermId, TreeLanguage, TreeRule};

impl<'a> Elaborator<'_, 'a> {
    /// The sorts of a name's parameters and result.
    pub(super) fn rank(&self, binding: Binding) -> (Vec<SortId>, SortId) {
        let fields = |sort, number: u32| match self.terms.datatype(sort) {
            Some(data) => &data.constructors[number as usize].fields[..],
            None => &[],
        };
        match binding {
            Binding::Polymorphic(number) => self.names.templates[number].rank(),
            Binding::Declared(symbol)
            | Binding::Implicit(symbol)
            | Binding::Variable(symbol)
            | Binding::Macro(symbol) => {
                let symbol = self.terms.symbol(symbol);
                (symbol.parameters.clone(), symbol.result)
            }
            Binding::Defined(term) | Binding::Label(term) | Binding::Language(term) => {
                (Vec::new(), self.terms.sort(term))
            }
            Binding::Constructor(sort, n) => {
                (fields(sort, n).iter().map(|f| f.sort).collect(), sort)
            }
            Binding::Selector(sort, n, field) => (vec![sort], fields(sort, n)[field as usize].sort),
        }
    }

    /// Binds a name. It may have other meanings, as long as their sorts tell them apart.
    pub(super) fn introduce(&mut self, name: &str, binding: Binding) -> Result<()> {
        let clashes = |other| match (other, binding) {
            (Binding::Constructor(a, _), Binding::Constructor(b, _)) => a == b,
            _ => self.rank(other) == self.rank(binding),
        };
        if self.names.meanings(name).any(clashes) {
            return Err(Error::new(ErrorKind::Name, format!("{} is already declared", cite(name))));
        }
        self.names.bind(name, binding);
        Ok(())
    }

    pub fn declare_sort(&mut self, name: &str, arity: usize) -> Result<SortId> {
        let sort = match self.placeholders(arity)? {
            parameters if parameters.is_empty() => self.terms.declare_sort(name),
            parameters => self.terms.declare_applied_sort(name, &parameters),
        };
        self.declare_generic(name, sort).and(Ok(sort))
    }

    pub fn define_sort(&mut self, name: Sexp, parameters: Sexp<'a>, body: Sexp<'a>) -> Result<()> {
        let parameters = parameters.list("a list of parameters")?;
        self.name_placeholders(&parameters)?;
        let body = self.sort(body)?;
        self.names.bind_sort(name.symbol()?, parameters.len(), body).map_err(|e| name.blame(e))
    }

    pub fn declare(
        &mut self,
        name: &str,
        parameters: &[SortId],
        result: SortId,
    ) -> Result<Binding> {
        if result == SortId::REG_LAN || parameters.contains(&SortId::REG_LAN) {
            let hint = "name a regular expression with `define-fun`".to_owned();
            return Err(Error::unsupported("variables of sort RegLan").with_hint(hint));
        }
        if self.is_polymorphic(parameters, result) {
            return self.declare_polymorphic(name, parameters, result, None);
        }
        // Toussaint's files declare the empty bag.
        let binding = if name == "emptybag"
            && parameters.is_empty()
            && self.terms.kind(result) == SortKind::Bag(SortId::INT)
        {
            Binding::Defined(self.terms.make(Op::Empty, &[], result))
        } else {
            Binding::Declared(self.terms.user_function(name, parameters, result))
        };
        self.introduce(name, binding).and(Ok(binding))
    }

    /// A constant that each rule binds anew.
    pub fn declare_variable(&mut self, name: &str, sort: SortId) -> Result<()> {
        let sort = self.element(sort)?;
        let symbol = self.terms.input_function(name, &[], sort);
        self.introduce(name, Binding::Variable(symbol))
    }

    /// A rule binds only the variables that it shows. Behind a symbol, one would be a fixed constant.
    pub(super) fn refuse_rule_variables(&self, term: TermId, place: &str) -> Result<()> {
        for part in self.terms.post_order(&[term], |_| true) {
            let Op::App(symbol) = self.terms.op(part) else { continue };
            let name = &self.terms.symbol(symbol).name;
            if self.names.meanings(name).any(|own| own == Binding::Variable(symbol)) {
                let message =
                    format!("{} is a variable of rules, so {place} cannot mention it", cite(name));
                return Err(Error::new(ErrorKind::Name, message));
            }
        }
        Ok(())
    }

    pub fn define(
        &mut self,
        name: Sexp,
        parameters: Option<Sexp<'a>>,
        result: Sexp<'a>,
        body: Sexp<'a>,
    ) -> Result<()> {
        if self.define_polymorphic(name, parameters, result, body)? {
            return Ok(());
        }
        let result = self.sort(result)?;
        self.names.defined_bytes += body.text().len();
        let (sorts, body): (Vec<SortId>, _) = match parameters {
            None => (Vec::new(), self.term_of(body, result)?),
            Some(list) => self.with_variables(list, |this, variables| {
                this.parameters = variables.len();
                let sorts = variables.iter().map(|&variable| this.terms.sort(variable)).collect();
                Ok((sorts, this.term_of(body, result)?))
            })?,
        };
        let mut binding = Binding::Defined(body);
        if !sorts.is_empty() {
            binding = Binding::Macro(self.terms.fresh_function(name.symbol()?, &sorts, result));
        }
        self.introduce(name.symbol()?, binding).map_err(|error| name.blame(error))?;
        if let Binding::Macro(symbol) = binding {
            self.names.bodies.insert(symbol, body);
        }
        Ok(())
    }

    /// Each definition is a name, its parameters, its sort and its body.
    pub fn define_recursive(&mut self, group: &[[Sexp<'a>; 4]]) -> Result<()> {
        let mut symbols = Vec::new();
        for &[name, list, result, _] in group {
            let parameters = self.parameter_sorts(list)?;
            let result = self.sort(result)?;
            if result == SortId::REG_LAN || parameters.contains(&SortId::REG_LAN) {
                return Err(name.blame(Error::unsupported("recursion over RegLan")));
            }
            if self.is_polymorphic(&parameters, result) {
                return Err(name.blame(Error::unsupported("recursion with sort parameters")));
            }
            let text = name.symbol()?;
            let symbol = self.terms.input_function(text, &parameters, result);
            self.introduce(text, Binding::Implicit(symbol)).map_err(|error| name.blame(error))?;
            symbols.push(symbol);
        }
        let mut definitions = Vec::new();
        for (&[_, list, _, body], symbol) in group.iter().zip(symbols) {
            let result = self.terms.symbol(symbol).result;
            let definition = self.with_variables(list, |this, variables| {
                let term = this.term_of(body, result)?;
                this.refuse_rule_variables(term, "a recursive definition")
                    .map_err(|error| body.blame(error))?;
                Ok(Definition { parameters: variables.to_vec(), body: term })
            })?;
            definitions.push((symbol, definition));
        }
        self.names.axioms.extend(self.terms.define_recursively(definitions));
        Ok(())
    }

    pub(super) fn parameter_sorts(&mut self, list: Sexp<'a>) -> Result<Vec<SortId>> {
        self.with_variables(list, |this, variables| {
            Ok(variables.iter().map(|&variable| this.terms.sort(variable)).collect())
        })
    }

    pub fn define_tree_language(
        &mut self,
        name: Sexp,
        label: Sexp<'a>,
        states: Sexp<'a>,
    ) -> Result<()> {
        label.parts::<1>("one variable for the label, as in `((x Int))`")?;
        let (mut numbers, mut rows) = (OrderedSet::default(), Vec::new());
        for state in states.list("a list of states")? {
            let members = state.members();
            let first = members.first().ok_or_else(|| state.expected("`(state rule ...)`"))?;
            if !numbers.insert(first.symbol()?) {
                let message = format!("the state {} is listed twice", cite(first.text()));
                return Err(first.error(ErrorKind::Name, message));
            }
            rows.push(members);
        }
        if rows.is_empty() {
            return Err(states.expected("at least one state"));
        }
        let number = |state: Sexp| {
            numbers.get_index_of(state.symbol()?).ok_or_else(|| {
                state.error(ErrorKind::Name, format!("unknown state {}", cite(state.text())))
            })
        };
        let (mut accepts_empty, mut rules) = (vec![false; rows.len()], Vec::new());
        let args = self.with_variables(label, |this, variables| {
            let sort = SortKind::Tree(this.element(this.terms.sort(variables[0]))?);
            let sort = this.terms.intern_sort(sort);
            let mut args = vec![this.terms.make(Op::TreeEmpty, &[], sort)];
            for (state, row) in rows.iter().enumerate() {
                for rule in &row[1..] {
                    match rule.members()[..] {
                        [word] if word.is("empty") => accepts_empty[state] = true,
                        [word, guard, left, right] if word.is("node") => {
                            let guard = this.term_of(guard, SortId::BOOL)?;
                            args.push(this.bind(Op::Lambda, variables, guard)?);
                            rules.push(TreeRule {
                                state,
                                left: number(left)?,
                                right: number(right)?,
                            });
                        }
                        _ => return Err(rule.expected("`(empty)` or `(node guard left right)`")),
                    }
                }
            }
            Ok(args)
        })?;
        let (rules, guards) = reachable(&rules, &args[1..]);
        let args = [&args[..1], &guards].concat();
        let language = TreeLanguage { name: name.symbol()?.to_owned(), accepts_empty, rules };
        let op = Op::TreeIn(self.terms.declare_tree_language(language));
        let binding = Binding::Language(self.terms.make(op, &args, SortId::BOOL));
        self.introduce(name.symbol()?, binding).map_err(|error| name.blame(error))
    }
}

/// The rules, and their guards, of the states that the root asks for. Any other state could double the
/// deterministic automaton.
fn reachable(rules: &[TreeRule], guards: &[TermId]) -> (Vec<TreeRule>, Vec<TermId>) {
    let (mut reached, mut next) = (OrderedSet::from_iter([0]), 0);
    while let Some(&state) = reached.get_index(next) {
        // The rules are in the order of their states.
        let later = &rules[rules.partition_point(|rule| rule.state < state)..];
        let own = later.iter().take_while(|rule| rule.state == state);
        reached.extend(own.flat_map(|rule| [rule.left, rule.right]));
        next += 1;
    }
    rules.iter().zip(guards).filter(|(rule, _)| reached.contains(&rule.state)).unzip()
}
