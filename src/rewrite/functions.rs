//! Recursive functions. One that walks a collection often has a closed form: a total, a universal, an
//! extreme or an image. That is guessed elsewhere, and used only once a query has shown that it satisfies
//! a defining equation which has one solution. Any other call is left to be unfolded on demand.

use super::cases::merged;
use super::define::Constraint;
use crate::scoped::{Table, scoped};
use crate::term::{Definition, Op, OrderedMap, Set, SortId, SortKind, SymbolId, TermId, Terms};

/// Whether a closed input formula holds in every model. It may say `false` for want of time.
pub type Prover<'a> = dyn FnMut(&mut Terms, TermId) -> bool + 'a;

/// Whether a formula is shown to hold for all values of its free variables.
pub(super) fn is_valid(t: &mut Terms, formula: TermId, prove: &mut Prover) -> bool {
    let variables = t.free(formula).to_vec().into_iter();
    let pairs = Vec::from_iter(variables.map(|x| (x, t.fresh_input("any", t.sort(x)))));
    let question = t.substitute(formula, &pairs);
    prove(t, question)
}

/// A function, with equations that it satisfies in every model of the assertions.
#[derive(Clone)]
pub struct Function {
    symbol: SymbolId,
    definition: Definition,
    closed_form: Option<TermId>,
    summary: Option<TermId>,
}

impl Function {
    pub fn defined(t: &Terms, symbol: SymbolId) -> Option<Function> {
        t.definition(symbol).map(|definition| Function::plain(symbol, definition.clone()))
    }

    fn plain(symbol: SymbolId, definition: Definition) -> Function {
        Function { symbol, definition, closed_form: None, summary: None }
    }

    pub fn definition(&self) -> &Definition {
        &self.definition
    }

    /// What a call is lowered to, in terms of the parameters.
    pub fn closed_form(&self) -> Option<TermId> {
        self.closed_form
    }

    /// The same for a function of a list, which is unfolded as well: a list is not held in runs.
    pub fn summary(&self) -> Option<TermId> {
        self.summary
    }

    /// `body` with the arguments of `call` for the parameters.
    fn at(&self, t: &mut Terms, body: TermId, call: TermId) -> TermId {
        let parameters = self.definition.parameters.iter().copied();
        t.substitute(body, &Vec::from_iter(parameters.zip(t.args(call).iter().copied())))
    }
}

/// The functions that rewriting declares.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Helper {
    /// The same function under another name, for where its equation does not terminate.
    Alias(SymbolId),
    /// The bag of what a list holds, by its sort and the constructor and field that lead on.
    Cells(SortId, Op),
    /// A fold by a function over collections of a sort.
    Fold(TermId, SortId),
    ReplaceAll(SortId),
}

/// A list, as a walk over it sees it.
pub struct ListCells {
    pub bag: TermId,
    pub empty: TermId,
    /// The fields of the first link but the rest, and those as one element.
    pub fields: Vec<TermId>,
    pub head: TermId,
}

#[derive(Default)]
pub struct Functions {
    all: Table<SymbolId, Function>,
    helpers: Table<Helper, SymbolId>,
    /// The defining equation of each call of a `Helper::Cells`.
    premises: Table<TermId, TermId>,
}
scoped!(Functions: all, helpers, premises);

impl Functions {
    pub fn get(&self, symbol: SymbolId) -> Option<&Function> {
        self.all.get(&symbol)
    }

    pub fn all(&self) -> &OrderedMap<SymbolId, Function> {
        &self.all
    }

    pub fn add(&mut self, function: Function) {
        self.all.insert(function.symbol, function);
    }

    /// The function that some asserted axioms speak of, and those of them that went into its equation.
    pub fn of_axioms(
        &mut self,
        t: &mut Terms,
        symbol: SymbolId,
        axioms: &[Constraint],
    ) -> (Function, Vec<TermId>) {
        let alias = self.alias(t, symbol);
        let (definition, used) = merged(t, (symbol, alias), axioms);
        (Function::plain(symbol, definition), used)
    }

    pub fn alias(&mut self, t: &mut Terms, symbol: SymbolId) -> SymbolId {
        let own = t.symbol(symbol).clone();
        self.helper(t, Helper::Alias(symbol), &own.parameters, own.result)
    }

    /// Has calls of a function's alias unfolded too.
    pub fn add_alias(&mut self, t: &mut Terms, function: &Function) {
        let alias = self.alias(t, function.symbol);
        self.add(Function::plain(alias, function.definition.clone()));
    }

    fn helper(&mut self, t: &mut Terms, key: Helper, sorts: &[SortId], result: SortId) -> SymbolId {
        *self.helpers.get_or(key, || t.input_function("helper", sorts, result))
    }

    /// A call of a helper on `arguments` and on the variables `outer`. `body` is given its own parameters,
    /// and a way to call it.
    pub(super) fn call_of_helper<const N: usize>(
        &mut self,
        t: &mut Terms,
        (key, outer): (Helper, &[TermId]),
        arguments: [TermId; N],
        body: impl FnOnce(&mut Terms, [TermId; N], &dyn Fn(&mut Terms, [TermId; N]) -> TermId) -> TermId,
    ) -> TermId {
        let own = arguments.map(|argument| t.fresh_variable(t.sort(argument)));
        let parameters = [&own[..], outer].concat();
        let sorts = Vec::from_iter(parameters.iter().map(|&each| t.sort(each)));
        let symbol = self.helper(t, key, &sorts, sorts[0]);
        let call = |t: &mut Terms, own: [TermId; N]| t.app(symbol, &[&own[..], outer].concat());
        if self.get(symbol).is_none() {
            self.add(Function::plain(symbol, Definition { body: body(t, own, &call), parameters }));
        }
        call(t, arguments)
    }

    /// `rest` is a field of a list: a datatype whose other constructor is empty.
    pub fn cells(&mut self, t: &mut Terms, rest: TermId) -> Option<ListCells> {
        let (Op::Field(link, next), &[list]) = (t.op(rest), t.args(rest)) else { return None };
        let sort = Some(t.sort(list)).filter(|&sort| sort == t.sort(rest))?;
        let end = 1_u32.checked_sub(link).filter(|_| t.field_sorts(sort, 2).is_none())?;
        t.field_sorts(sort, end).filter(Vec::is_empty)?;
        let others = t.field_sorts(sort, link)?.into_iter().zip(0..).filter(|&(_, at)| at != next);
        let (sorts, fields): (Vec<SortId>, Vec<TermId>) =
            others.map(|(own, at)| (own, t.make(Op::Field(link, at), &[list], own))).unzip();
        let head = match fields[..] {
            [] => TermId::TRUE,
            [only] => only,
            _ => {
                let tuple = t.tuple_sort(&sorts);
                t.make(Op::Construct(0), &fields, tuple)
            }
        };
        let (of_heads, empty) =
            (t.intern_sort(SortKind::Bag(t.sort(head))), t.make(Op::Construct(end), &[], sort));
        let cells = self.helper(t, Helper::Cells(sort, t.op(rest)), &[sort], of_heads);
        let (bag, none) = (t.app(cells, &[list]), t.make(Op::Empty, &[], of_heads));
        let parts = [t.make(Op::Singleton, &[head], of_heads), t.app(cells, &[rest])];
        let cases = [t.eq(list, empty), none, t.make(Op::UnionDisjoint, &parts, of_heads)];
        let meaning = t.make(Op::Ite, &cases, of_heads);
        self.premises.insert(bag, t.make(Op::Eq, &[bag, meaning], SortId::BOOL));
        Some(ListCells { bag, empty, fields, head })
    }

    /// A function's equation where `reached` holds, if it terminates so. Elsewhere it is its alias.
    pub fn confined(
        &mut self,
        t: &mut Terms,
        function: &Function,
        reached: TermId,
    ) -> Option<Definition> {
        let body = self.within(t, function, reached, function.definition.body);
        let confined = Definition { body, ..function.definition.clone() };
        let equation = t.defining_equation(function.symbol, &confined);
        let is_defined = reached == TermId::TRUE && t.definition(function.symbol).is_some();
        (is_defined || t.as_definition(equation).is_some_and(|(own, _)| own == function.symbol))
            .then_some(confined)
    }

    fn within(&mut self, t: &mut Terms, of: &Function, reached: TermId, value: TermId) -> TermId {
        if reached == TermId::TRUE {
            return value;
        }
        let alias = self.alias(t, of.symbol);
        let cases = [reached, value, t.app(alias, &of.definition.parameters)];
        t.make(Op::Ite, &cases, t.sort(value))
    }

    /// Gives a function a closed form, if a query confirms that it is `guess` wherever `reached` holds.
    pub fn close(
        &mut self,
        t: &mut Terms,
        function: &mut Function,
        (reached, guess): (TermId, TermId),
        prove: &mut Prover,
    ) -> bool {
        let (symbol, form) = (function.symbol, self.within(t, function, reached, guess));
        let is_apart = t.free(form).iter().all(|x| function.definition.parameters.contains(x))
            && t.sort(form) == t.symbol(symbol).result
            && !self.leads_to(t, form, symbol);
        let Some(Definition { body, .. }) =
            self.confined(t, function, reached).filter(|_| is_apart)
        else {
            return false;
        };
        let unfolded = t.rewrite(body, Terms::make, |t, part| {
            (t.op(part) == Op::App(symbol)).then(|| function.at(t, form, part))
        });
        let parts = t.post_order(&[form], |_| true);
        let premises = Vec::from_iter(parts.iter().filter_map(|x| self.premises.get(x).copied()));
        let sides = [t.and(&premises), t.make(Op::Eq, &[form, unfolded], SortId::BOOL)];
        let claim = t.make(Op::Implies, &sides, SortId::BOOL);
        is_valid(t, claim, prove) && {
            *if premises.is_empty() { &mut function.closed_form } else { &mut function.summary } =
                Some(form);
            true
        }
    }

    /// Whether a term calls a function, through definitions and closed forms.
    fn leads_to(&self, t: &Terms, term: TermId, symbol: SymbolId) -> bool {
        let (mut reached, mut next) = (Set::default(), vec![term]);
        while let Some(term) = next.pop() {
            for part in t.subterms_through_definitions(&[term]) {
                if let Op::App(called) = t.op(part)
                    && reached.insert(called)
                {
                    next.extend(self.get(called).and_then(Function::closed_form));
                }
            }
        }
        reached.contains(&symbol)
    }

    /// The closed form of a call, at its arguments.
    pub(super) fn closed_call(&self, t: &mut Terms, call: TermId) -> Option<TermId> {
        let Op::App(symbol) = t.op(call) else { return None };
        let function = self.get(symbol)?;
        Some(function.at(t, function.closed_form?, call))
    }
}
