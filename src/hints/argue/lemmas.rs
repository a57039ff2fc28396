//! Lemmas about one call of a recursive function: their proof by induction along its own calls, and their use.

use super::{Least, Refuter, folds, sorts_of};
use crate::check::Rule;
use crate::hints::Facts;
use crate::lower::is_composite;
use crate::rules::Argument;
use crate::term::{Definition, Op, OrderedMap, OrderedSet, SortId, SymbolId, TermId, Terms};
use crate::tuning::MOST_LEMMA_INSTANCES;

/// A formula over the parameters of a function.
#[derive(Clone, Copy)]
pub struct Lemma {
    pub symbol: SymbolId,
    pub body: TermId,
    pub descent: Descent,
}

/// What gets smaller from a call to those that it makes.
#[derive(Clone, Copy)]
pub enum Descent {
    /// The parameter at this position becomes one of its fields.
    Field(usize),
    /// A natural number, in terms of the parameters.
    Measure(TermId),
}

pub struct Recursion {
    pub definition: Definition,
    /// The assertion that defines it, if it is not known to terminate.
    pub axiom: Option<TermId>,
}

#[derive(Default)]
pub struct Library {
    /// The functions without a closed form.
    pub functions: OrderedMap<SymbolId, Recursion>,
    /// A call of each of the others.
    pub closed: Vec<TermId>,
    /// The functions that measure the results of others.
    pub measuring: OrderedSet<SymbolId>,
    /// Each with the universal that is a fact.
    pub lemmas: Vec<(SymbolId, TermId)>,
}

/// The facts for one question, and the formulas in them that are only to be true or false.
#[derive(Default)]
struct Case {
    facts: Vec<TermId>,
    hidden: Vec<TermId>,
}

impl Case {
    fn instance(&mut self, t: &mut Terms, argument: &mut Argument, of: TermId, at: &[TermId]) {
        if !at.is_empty() {
            self.hidden.push(of);
            self.facts.extend(
                argument.step(t, (Rule::Instance, of), at, &[]).into_iter().flat_map(|x| x.facts),
            );
        }
    }

    fn witnesses(
        &mut self,
        t: &mut Terms,
        argument: &mut Argument,
        (rule, of): (Rule, TermId),
        like: &[TermId],
    ) -> Option<Vec<TermId>> {
        if like.is_empty() {
            return Some(Vec::new());
        }
        let shown = argument.step(t, (rule, of), &[], &sorts_of(t, like))?;
        self.hidden.push(of);
        self.facts.extend(shown.facts);
        Some(shown.witnesses)
    }
}

fn forall(t: &mut Terms, variables: &[TermId], body: TermId) -> TermId {
    if variables.is_empty() {
        return body;
    }
    t.make(Op::Forall, &[variables, &[body]].concat(), SortId::BOOL)
}

pub fn at(t: &mut Terms, term: TermId, parameters: &[TermId], arguments: &[TermId]) -> TermId {
    t.substitute(term, &Vec::from_iter(parameters.iter().copied().zip(arguments.iter().copied())))
}

impl Library {
    pub fn new(t: &mut Terms, facts: &Facts, given: &[TermId]) -> Library {
        let mut library = Library::default();
        for (&symbol, function) in facts.rewriting.functions.all() {
            if let Some(definition) = t.definition(symbol).cloned() {
                match function.closed_form() {
                    Some(_) => library.closed.push(t.app(symbol, &definition.parameters)),
                    None => {
                        _ = library.functions.insert(symbol, Recursion { definition, axiom: None })
                    }
                }
            }
        }
        for &axiom in given {
            if let (Op::Forall, &[ref variables @ .., equation]) = (t.op(axiom), t.args(axiom))
                && let equation = t.without_hints(equation)
                && let (Op::Eq, &[call, body]) = (t.op(equation), t.args(equation))
                && let (Op::App(symbol), true) = (t.op(call), t.args(call) == variables)
                && facts.rewriting.functions.get(symbol).is_some_and(|x| x.closed_form().is_none())
            {
                let definition = Definition { parameters: variables.to_vec(), body };
                library
                    .functions
                    .entry(symbol)
                    .or_insert(Recursion { definition, axiom: Some(axiom) });
            }
        }
        library
    }

    pub fn is_definition(&self, formula: TermId) -> bool {
        self.functions.values().any(|function| function.axiom == Some(formula))
    }

    pub fn callee(&self, t: &Terms, term: TermId) -> Option<SymbolId> {
        let Op::App(symbol) = t.op(term) else { return None };
        self.functions.contains_key(&symbol).then_some(symbol)
    }

    /// The closed calls in some terms, inner ones first.
    pub fn calls(&self, t: &Terms, terms: &[TermId]) -> Vec<TermId> {
        let mut parts = t.post_order(terms, |_| true);
        parts.retain(|&part| t.is_closed(part) && self.callee(t, part).is_some());
        parts
    }

    /// The calls on collections. Their arguments would each need a handle, and the lemmas say enough.
    pub fn opaque_calls(&self, t: &Terms, formulas: &[TermId]) -> Vec<TermId> {
        let mut calls = self.calls(t, formulas);
        calls.retain(|&call| t.args(call).iter().any(|&arg| is_composite(t, t.sort(arg))));
        calls
    }

    fn unfolding(&self, t: &mut Terms, argument: &mut Argument, call: TermId) -> Vec<TermId> {
        let arguments = t.args(call).to_vec();
        let shown = match self.callee(t, call).and_then(|symbol| self.functions[&symbol].axiom) {
            Some(axiom) => argument.step(t, (Rule::Instance, axiom), &arguments, &[]),
            None => argument.step(t, (Rule::Unfold, call), &[], &[]),
        };
        shown.map_or(Vec::new(), |shown| shown.facts)
    }

    /// The lemmas at the calls of some formulas, and at those that this brings.
    pub fn instances(&self, t: &mut Terms, argument: &mut Argument, of: &[TermId]) -> Vec<TermId> {
        let (mut calls, mut facts) = (OrderedSet::from_iter(self.calls(t, of)), Vec::new());
        for next in 0..MOST_LEMMA_INSTANCES {
            let Some(&call) = calls.get_index(next) else { break };
            let (symbol, arguments) = (self.callee(t, call), t.args(call).to_vec());
            for &(_, lemma) in self.lemmas.iter().filter(|own| Some(own.0) == symbol) {
                let shown = argument.step(t, (Rule::Instance, lemma), &arguments, &[]);
                let new = shown.map_or(Vec::new(), |shown| shown.facts);
                // A lemma about two calls has said what there is to say of the other.
                let brought = self.calls(t, &new).into_iter();
                calls.extend(brought.filter(|&other| t.op(other) != t.op(call)));
                facts.extend(new);
            }
        }
        facts
    }

    /// Unfolds the measures of some formulas once, and further along a constructor or a chain of fields.
    fn measured(&self, t: &mut Terms, argument: &mut Argument, of: &[TermId]) -> Vec<TermId> {
        let (mut calls, mut facts) = (OrderedSet::from_iter(self.calls(t, of)), Vec::new());
        calls.retain(|&call| self.callee(t, call).is_some_and(|own| self.measuring.contains(&own)));
        for next in 0..MOST_LEMMA_INSTANCES {
            let Some(&call) = calls.get_index(next) else { break };
            facts.extend(self.unfolding(t, argument, call));
            for built in t.args(call).to_vec() {
                let is_built = matches!(t.op(built), Op::Construct(_) | Op::Field(..));
                for part in t.args(built).to_vec().into_iter().filter(|_| is_built) {
                    if t.sort(part) == t.sort(built) {
                        let args = t.args(call).iter().map(|&x| if x == built { part } else { x });
                        calls.insert(t.make(t.op(call), &Vec::from_iter(args), t.sort(call)));
                    }
                }
            }
        }
        facts
    }

    pub fn prove(
        &mut self,
        t: &mut Terms,
        argument: &mut Argument,
        lemma: Lemma,
        refute: &mut Refuter,
    ) -> bool {
        let claim = forall(t, &self.functions[&lemma.symbol].definition.parameters, lemma.body);
        let holds = argument.attempt(|argument| {
            let Some(Case { facts, mut hidden }) = self.induction(t, argument, lemma, claim) else {
                return false;
            };
            hidden.extend(folds::within(t, &facts).into_iter().chain(self.opaque_calls(t, &facts)));
            let parts = t.subterms_through_definitions(&facts);
            let mut closed = self.closed.clone();
            closed.retain(|&call| parts.iter().any(|&part| t.op(part) == t.op(call)));
            argument.prove(t, (&facts, claim), &hidden, &mut |t, all| refute(t, all, &closed))
        });
        self.lemmas.extend(holds.then_some((lemma.symbol, claim)));
        holds
    }

    /// The facts by which a claim fails only if it does at a call whose own calls satisfy it.
    fn induction(
        &self,
        t: &mut Terms,
        argument: &mut Argument,
        Lemma { symbol, body, descent }: Lemma,
        claim: TermId,
    ) -> Option<Case> {
        let Definition { parameters, body: value } = &self.functions[&symbol].definition;
        // The claim is restated with one variable outside, which is the one that gets smaller.
        let (outer, rank, inner) = match descent {
            Descent::Field(position) => (parameters[position], parameters[position], body),
            Descent::Measure(size) => {
                let n = t.fresh_variable(SortId::INT);
                let sides = [t.make(Op::Eq, &[size, n], SortId::BOOL), body];
                (n, size, t.make(Op::Implies, &sides, SortId::BOOL))
            }
        };
        let others = |all: &[TermId]| {
            Vec::from_iter(
                parameters.iter().zip(all).filter(|own| *own.0 != outer).map(|own| *own.1),
            )
        };
        let (inner, mut case) = (forall(t, &others(parameters), inner), Case::default());
        let (always, below, least, property) = match descent {
            Descent::Field(_) => {
                let always = forall(t, &[outer], inner);
                (
                    always,
                    None,
                    case.witnesses(t, argument, (Rule::Least, always), &[outer])?[0],
                    None,
                )
            }
            Descent::Measure(_) => {
                let property = t.lambda(&[outer], inner);
                let least = Least::of(t, argument, property)?;
                case.facts.extend(least.facts);
                (least.always, Some(least.below), least.number, Some(property))
            }
        };
        let inner_at = |t: &mut Terms, rank: TermId| match property {
            Some(property) => t.select(property, rank),
            None => t.substitute(inner, &[(outer, rank)]),
        };
        let apply =
            |t: &mut Terms, argument: &mut Argument, case: &mut Case, from, all: &[TermId]| {
                let rank = at(t, rank, parameters, all);
                if let Some(universal) = from {
                    case.instance(t, argument, universal, &[rank]);
                }
                let inner = inner_at(t, rank);
                case.instance(t, argument, inner, &others(all));
            };
        let failing = inner_at(t, least);
        let mut arguments =
            case.witnesses(t, argument, (Rule::Witness, failing), &others(parameters))?;
        if let Descent::Field(position) = descent {
            arguments.insert(position, least);
        }
        let [goal, value] = [body, *value].map(|term| at(t, term, parameters, &arguments));
        let mut own = self.calls(t, &[value]);
        own.retain(|&call| t.op(call) == Op::App(symbol));
        // What a call makes of its arguments may show that they are smaller.
        let mut roots = Vec::from_iter(own.iter().flat_map(|&call| t.args(call)).copied());
        roots.push(goal);
        let mut unfolded = OrderedSet::from_iter(self.calls(t, &roots));
        unfolded
            .retain(|&call| self.callee(t, call).is_some_and(|own| !self.measuring.contains(&own)));
        unfolded.insert(t.app(symbol, &arguments));
        for call in unfolded {
            case.facts.extend(self.unfolding(t, argument, call));
        }
        for call in own {
            let smaller = t.args(call).to_vec();
            apply(t, argument, &mut case, below, &smaller);
        }
        let mut facts = case.facts.clone();
        facts.extend(self.instances(t, argument, &facts));
        facts.extend(self.measured(t, argument, &facts));
        facts.extend(self.instances(t, argument, &facts));
        let folds = folds::within(t, &facts);
        facts.extend(folds::in_parts(t, argument, &folds).0);
        case.facts = OrderedSet::from_iter(facts).into_iter().collect();
        // What is left ties the claim to its restatement.
        let any = case.witnesses(t, argument, (Rule::Witness, claim), parameters)?;
        apply(t, argument, &mut case, Some(always), &any);
        case.hidden.push(at(t, body, parameters, &any));
        Some(case)
    }
}
