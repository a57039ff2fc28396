//! Reads a proof and checks it as it goes. A proof is untrusted input.

use std::io::Read;

use super::step::{Context, Rule, Step, formula, not};
use crate::budget::{Budget, Reason};
use crate::engine::{Engine, Verdict};
use crate::smtlib::{Binding, Error, ErrorKind, Expression, Names, Reader, Result, Sexp, cite};
use crate::term::{Map, Op, Set, SortId, SortKind, TermId, Terms, deep};

pub const VERSION: u32 = 1;

/// `(proof :version 1 :check n step ...)`, where the checks of a script count from 1.
pub struct Proof {
    pub check: u32,
    text: Expression,
}

/// The proofs in a text.
pub fn proofs(input: impl Read) -> Result<Vec<Proof>> {
    let (mut reader, mut found) = (Reader::new(input), Vec::new());
    while let Some(text) = reader.read()? {
        let check = header(text.root()).map_err(|error| text.locate(error))?;
        found.push(Proof { check, text });
    }
    Ok(found)
}

fn header(proof: Sexp) -> Result<u32> {
    match proof.members()[..] {
        [word, key, version, ..]
            if word.is("proof") && key.text() == ":version" && version.number()? != VERSION =>
        {
            Err(version.blame(Error::unsupported(format!("proofs of version {}", version.text()))))
        }
        [word, first, _, second, check, ..]
            if word.is("proof") && [first.text(), second.text()] == [":version", ":check"] =>
        {
            check.number()
        }
        _ => Err(proof.expected("`(proof :version 1 :check number step ...)`")),
    }
}

/// Checks that a proof refutes some assertions, and gives the causes of its holes. The names are those of
/// the script, and are left as they were.
pub fn check(
    (t, names): (&mut Terms, &mut Names),
    proof: &Proof,
    assertions: &[TermId],
    (engine, budget): (&mut dyn Engine, &Budget),
) -> Result<std::result::Result<Vec<String>, Reason>> {
    let (level, root) = (names.level(), proof.text.root());
    // Whatever `Set` means to the script, a proof can speak of finite sets.
    let modes = (names.is_formal, names.sets_are_arrays);
    (names.is_formal, names.sets_are_arrays) = (true, false);
    for (set, name) in comprehensions(t, assertions) {
        names.bind(&name, Binding::Defined(set));
    }
    let known = Set::default();
    let mut checker = Checker { t, names, engine, budget, holes: Vec::new(), known, stopped: None };
    checker.meet(assertions);
    let result = budget.guard(|| checker.refutation(root, assertions, &root.members()[5..]));
    let Checker { names, holes, stopped, .. } = checker;
    names.restore(level);
    (names.is_formal, names.sets_are_arrays) = modes;
    match (result, stopped) {
        (Err(reason), _) | (_, Some(reason)) => Ok(Err(reason)),
        (Ok(result), None) => result.map(|()| Ok(holes)).map_err(|error| proof.text.locate(error)),
    }
}

/// The sets that the reader has made for comprehensions, each with the name that a proof knows it by.
pub fn comprehensions(t: &Terms, assertions: &[TermId]) -> Vec<(TermId, String)> {
    let is_one = |&own: &TermId| matches!(t.op(own), Op::App(set) if t.predicate_of(set).is_some());
    let sets = t.post_order(assertions, |_| true).into_iter().filter(is_one);
    sets.zip((1..).map(|number| format!("@comprehension{number}"))).collect()
}

struct Checker<'a> {
    t: &'a mut Terms,
    names: &'a mut Names,
    engine: &'a mut dyn Engine,
    budget: &'a Budget,
    holes: Vec<String>,
    /// The terms of the script, and those of the proof so far.
    known: Set<TermId>,
    /// Why the engine could not go on.
    stopped: Option<Reason>,
}

/// What each step so far shows, by its label.
type Labels<'a> = Map<&'a str, TermId>;

impl Checker<'_> {
    /// The last step must show `false`.
    fn refutation(&mut self, whole: Sexp, assertions: &[TermId], steps: &[Sexp]) -> Result<()> {
        let mut context = Context::new(self.t, assertions);
        let (mut labels, mut last) = (Labels::default(), TermId::TRUE);
        for &step in steps {
            let members = step.members();
            let (&[label, rule], rest) =
                members.split_first_chunk().ok_or_else(|| step.expected("a step"))?;
            if label.is("define") {
                let [_, name, term] = step.parts("`(define name term)`")?;
                let term = self.term(term, None)?;
                self.names.elaborate(self.t, |reader| reader.name_anew(name, term))?;
            } else if label.is("declare") {
                self.constants(step.parts::<2>("`(declare ((name sort) ...))`")?[1])?;
            } else {
                last = deep(|| self.step(step, (rule.symbol()?, rest), &mut context, &labels))?;
                if labels.insert(label.symbol()?, last).is_some() {
                    return Err(label.error(ErrorKind::Name, "this label is not new"));
                }
            }
        }
        let at = steps.last().copied().unwrap_or(whole);
        if last == TermId::FALSE {
            Ok(())
        } else {
            Err(at.expected("a last step that shows `false`"))
        }
    }

    fn step(
        &mut self,
        step: Sexp,
        (rule, rest): (&str, &[Sexp]),
        context: &mut Context,
        labels: &Labels,
    ) -> Result<TermId> {
        match (rule, rest) {
            ("hole", &[cause, claim]) => {
                self.holes.push(cause.symbol()?.to_owned());
                self.term(claim, Some(SortId::BOOL))
            }
            ("claim", &[claim, key, from]) if key.text() == ":from" => {
                let claim = self.term(claim, Some(SortId::BOOL))?;
                let mut formulas = vec![not(self.t, claim)];
                for label in from.list("a list of labels")? {
                    let unknown = || {
                        label.error(
                            ErrorKind::Name,
                            format!("no earlier step is {}", cite(label.text())),
                        )
                    };
                    formulas.push(*labels.get(label.symbol()?).ok_or_else(unknown)?);
                }
                let formulas = context.unfolder.with_facts(self.t, &formulas);
                match self.refutes(&formulas).map_err(|reason| self.stopped = Some(reason)) {
                    Ok(true) => Ok(claim),
                    _ => {
                        Err(step
                            .error(ErrorKind::Proof, "this claim does not follow from its steps"))
                    }
                }
            }
            ("refute", &[list, assumed, ref steps @ ..]) => {
                let level = self.names.level();
                let constants = self.constants(list)?;
                let assumed = self.terms(assumed, Some(SortId::BOOL))?;
                self.refutation(step, &assumed, steps)?;
                self.names.restore(level);
                let (shown, label) = (generalised(self.t, &constants, &assumed), step.members()[0]);
                self.names.elaborate(self.t, |reader| reader.name_anew(label, shown)).and(Ok(shown))
            }
            ("hole", _) => Err(step.expected("`(label hole cause formula)`")),
            ("claim", _) => Err(step.expected("`(label claim formula :from (label ...))`")),
            ("refute", _) => {
                Err(step.expected("`(label refute ((name sort) ...) (formula ...) step ...)`"))
            }
            _ => {
                let own = self.lone_step(rule, rest)?;
                let lacking =
                    |what| step.error(ErrorKind::Proof, format!("this step needs {what}"));
                context.shown_by(self.t, &own).map_err(lacking)
            }
        }
    }

    /// `[subject] [:at (term ...)] [:zero (term ...)] [:witness ((name sort) ...)]`, in this order, so that
    /// no term can mention a witness.
    fn lone_step(&mut self, name: &str, mut rest: &[Sexp]) -> Result<Step> {
        let named = Rule::NAMED.into_iter().find(|(own, _)| *own == name);
        let (rule, mut subject) =
            (named.map_or(Rule::Law(name.to_owned()), |own| own.1), TermId::TRUE);
        if let (false, [first, others @ ..]) = (matches!(rule, Rule::Law(_)), rest) {
            (subject, rest) = (self.term(*first, None)?, others);
        }
        let mut lists = [Vec::new(), Vec::new(), Vec::new()];
        for (list, wanted) in lists.iter_mut().zip([":at", ":zero", ":witness"]) {
            if let [key, own, others @ ..] = rest
                && key.text() == wanted
            {
                *list = if wanted == ":witness" {
                    self.constants(*own)?
                } else {
                    self.terms(*own, None)?
                };
                rest = others;
            }
        }
        let [at, zero, witnesses] = lists;
        match rest.first() {
            Some(extra) => Err(extra.expected("`:at`, `:zero` or `:witness`, in this order")),
            None => Ok(Step { rule, subject, at, zero, witnesses }),
        }
    }

    fn term(&mut self, term: Sexp, sort: Option<SortId>) -> Result<TermId> {
        let read = self.names.elaborate(self.t, |reader| match sort {
            Some(sort) => reader.term_of(term, sort),
            None => reader.term(term),
        })?;
        match self.meet(&[read]) {
            false if self.t.is_closed(read) => Ok(read),
            _ => Err(term.expected("a closed term that numbers no element but the script's")),
        }
    }

    /// Comes to know some terms and the functions that they call, and says whether they number a new
    /// element. That would say that its sort has so many, which only the assertions may. A hint says nothing.
    fn meet(&mut self, terms: &[TermId]) -> bool {
        let (t, mut stack, mut found) = (&*self.t, terms.to_vec(), false);
        while let Some(term) = stack.pop() {
            match t.op(term) {
                Op::Trigger | Op::Hint(_) => continue,
                _ if !self.known.insert(term) => continue,
                Op::App(own) => stack.extend(t.definition(own).map(|own| own.body)),
                Op::Numeral(_) => {
                    found |= !matches!(t.kind(t.sort(term)), SortKind::Int | SortKind::BitVec(_))
                }
                _ => {}
            }
            stack.extend(t.args(term));
        }
        found
    }

    fn terms(&mut self, list: Sexp, sort: Option<SortId>) -> Result<Vec<TermId>> {
        list.list("a list of terms")?.into_iter().map(|term| self.term(term, sort)).collect()
    }

    /// Declares new constants. None is a declared set, which would lie within the universe.
    fn constants(&mut self, list: Sexp) -> Result<Vec<TermId>> {
        let declare = |pair: Sexp| {
            let [name, sort] = pair.parts("`(name sort)`")?;
            self.names.elaborate(self.t, |reader| {
                let sort = reader.sort(sort)?;
                let constant = reader.terms.fresh_input(name.symbol()?, sort);
                reader.name_anew(name, constant).and(Ok(constant))
            })
        };
        list.list("a list of names with their sorts")?.into_iter().map(declare).collect()
    }

    fn refutes(&mut self, formulas: &[TermId]) -> std::result::Result<bool, Reason> {
        self.engine.push()?;
        formulas.iter().try_for_each(|&formula| self.engine.assert(self.t, formula))?;
        let verdict = self.engine.check(self.t, &[], None, self.budget)?;
        self.engine.pop()?;
        match verdict {
            Verdict::Unknown(why) => Err(Reason::Engine(why)),
            verdict => Ok(verdict == Verdict::Unsat),
        }
    }
}

/// That no values of some constants make all the formulas true.
pub fn generalised(t: &mut Terms, constants: &[TermId], formulas: &[TermId]) -> TermId {
    let variables = Vec::from_iter(constants.iter().map(|&own| t.fresh_variable(t.sort(own))));
    let pairs = Map::from_iter(constants.iter().copied().zip(variables.iter().copied()));
    let all = formula(t, Op::And, formulas);
    let refuted = not(t, all);
    let body = t.rewrite(refuted, Terms::make, |_, part| pairs.get(&part).copied());
    if variables.is_empty() {
        body
    } else {
        formula(t, Op::Forall, &[variables, vec![body]].concat())
    }
}
