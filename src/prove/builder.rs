//! Gathers steps, and keeps those that an engine needs for `false`.

use super::{Gap, Line, Lines, Made};
use crate::budget::{Budget, Reason};
use crate::check::{Context, Rule, Step, generalised};
use crate::engine::{Engine, Verdict};
use crate::laws::Kind;
use crate::lower::{Lowering, Range};
use crate::rules::Note;
use crate::term::{Map, Op, OrderedMap, OrderedSet, Set, SortId, SymbolId, TermId, Terms};
use crate::tuning::{MOST_PROOF_STEPS, TYING_ROUNDS};

/// Proves that some formulas have no model.
pub type Refuter<'a> = dyn FnMut(&mut Terms, &[TermId]) -> Made<Lines> + 'a;

pub struct Builder<'a, 'r> {
    pub(super) t: &'a mut Terms,
    pub(super) lowering: Lowering,
    pub(super) context: Context,
    refuter: &'a mut Refuter<'r>,
    pub(super) lines: Lines,
    shown: Map<Step, TermId>,
    /// The step that defines each constant that is expanded.
    expansions: OrderedMap<TermId, Step>,
    introduced: Set<TermId>,
    /// The input term for each kernel term that has been read back.
    pub(super) read: Map<TermId, TermId>,
    /// The witnesses for a binder, or for a law at its arguments.
    pub(super) witnesses: Map<(String, Vec<TermId>), Vec<TermId>>,
    pub(super) totals: Map<(TermId, Option<Range>, TermId), TermId>,
    pub(super) tied: Set<TermId>,
    /// The set of places and the columns of a star, by the kernel's functions for them.
    pub(super) columns: Map<SymbolId, TermId>,
    /// Binders that were compared at a few points, and those points.
    pub(super) compared: Vec<(Vec<TermId>, Vec<TermId>)>,
    /// Choices whose laws are not known until the term that makes them is tied.
    pub(super) choices: Vec<TermId>,
    /// The totals from which lowering takes nothing out.
    pub(super) ends: OrderedSet<TermId>,
    pub(super) paired: Set<[TermId; 2]>,
    /// The kernel formulas that the steps stand for.
    pub(super) lemmas: Vec<(TermId, Note)>,
    /// What lines show whose terms are not tied.
    aside: Set<TermId>,
    /// The first thing that could not be tied.
    pub(super) gap: Option<String>,
    /// How many lines have had their terms tied.
    tied_lines: usize,
}

pub fn step(rule: Rule, subject: TermId) -> Step {
    Step { rule, subject, at: Vec::new(), zero: Vec::new(), witnesses: Vec::new() }
}

impl<'a, 'r> Builder<'a, 'r> {
    /// `definitions` are constants that the assertions say are equal to a term.
    pub fn new(
        t: &'a mut Terms,
        assertions: &[TermId],
        lowering: Lowering,
        definitions: &[(TermId, TermId)],
        refuter: &'a mut Refuter<'r>,
    ) -> Builder<'a, 'r> {
        let (mut context, mut expansions) = (Context::new(t, assertions), OrderedMap::default());
        let definitions = Set::from_iter(definitions.iter().copied());
        for (at, equation) in context.given.clone().into_iter().enumerate() {
            if let (Op::Eq, &[a, b]) = (t.op(equation), t.args(equation))
                && let Some(pair) =
                    [(a, b), (b, a)].into_iter().find(|own| definitions.contains(own))
            {
                let own = Step { at: vec![pair.0], ..step(Rule::Expand, t.int(at + 1)) };
                expansions.extend(context.shown_by(t, &own).ok().map(|_| (pair.0, own)));
            }
        }
        let (lines, shown, introduced, read, witnesses, totals, tied, columns, compared, gap) =
            Default::default();
        Builder {
            t,
            lowering,
            context,
            refuter,
            lines,
            shown,
            expansions,
            introduced,
            read,
            witnesses,
            totals,
            tied,
            columns,
            compared,
            gap,
            choices: Vec::new(),
            paired: Set::default(),
            lemmas: Vec::new(),
            aside: Set::default(),
            ends: OrderedSet::default(),
            tied_lines: 0,
        }
    }

    /// Gives the formula that the step shows.
    pub(super) fn add(&mut self, step: Step) -> Made {
        if let Some(&known) = self.shown.get(&step) {
            return Ok(known);
        }
        if self.lines.len() > MOST_PROOF_STEPS {
            return Err("size".into());
        }
        let shown = self.context.shown_by(self.t, &step).or(Err("a-step-that-does-not-apply"))?;
        if !step.witnesses.iter().all(|&witness| self.introduced.insert(witness)) {
            return Err("a-witness-for-two-formulas".into());
        }
        self.shown.insert(step.clone(), shown);
        self.lines.push((Line::Step(step), shown));
        Ok(shown)
    }

    /// Takes the conjuncts of the assertions that pass a test.
    pub fn give(&mut self, wanted: impl Fn(&mut Self, TermId) -> bool) -> Made<()> {
        for (at, formula) in self.context.given.clone().into_iter().enumerate() {
            if wanted(self, formula) {
                let number = self.t.int(at + 1);
                self.add(step(Rule::Given, number))?;
            }
        }
        Ok(())
    }

    /// That no values of some constants satisfy some formulas, by a proof of its own.
    pub fn refute(&mut self, constants: &[TermId], assumed: &[TermId]) -> Made {
        let proof = (self.refuter)(self.t, assumed)?;
        let shown = generalised(self.t, constants, assumed);
        let (constants, assumed) = (constants.to_vec(), assumed.to_vec());
        self.lines.push((Line::Refute { constants, assumed, proof }, shown));
        Ok(shown)
    }

    pub fn instance(&mut self, universal: TermId, at: Vec<TermId>) -> Made {
        self.add(Step { at, ..step(Rule::Instance, universal) })
    }

    /// A law, with new witnesses of some sorts unless it has some already.
    pub(super) fn law(
        &mut self,
        name: &str,
        at: Vec<TermId>,
        sorts: &[SortId],
    ) -> Made<(TermId, Vec<TermId>)> {
        let fresh = || sorts.iter().map(|&sort| self.t.fresh_constant("witness", sort)).collect();
        let witnesses =
            self.witnesses.entry((name.to_owned(), at.clone())).or_insert_with(fresh).clone();
        let own = Step {
            at,
            witnesses: witnesses.clone(),
            ..step(Rule::Law(name.to_owned()), TermId::TRUE)
        };
        Ok((self.add(own)?, witnesses))
    }

    /// Notes why something was left out, and goes on without it.
    pub(super) fn forgive(&mut self, result: Made<()>) -> Made<()> {
        match result {
            Err(Gap::Hole(cause)) => _ = self.gap.get_or_insert(cause),
            other => other?,
        }
        Ok(())
    }

    /// Ties the terms of the lines so far. Returns whether that added lines.
    pub(super) fn tie_lines(&mut self) -> Made<bool> {
        let count = self.lines.len();
        let new = &self.lines[std::mem::replace(&mut self.tied_lines, count)..];
        let mut shown = Vec::from_iter(new.iter().map(|&(_, shown)| shown));
        shown.retain(|formula| !self.aside.contains(formula));
        self.tie_terms(&shown)?;
        Ok(self.lines.len() > count)
    }

    fn tie_terms(&mut self, formulas: &[TermId]) -> Made<()> {
        for term in self.context.unfolder.reached(self.t, formulas) {
            if !self.t.args(term).is_empty() && self.tied.insert(term) {
                let result = self.tie(term);
                self.forgive(result)?;
            }
        }
        for constant in std::mem::take(&mut self.choices) {
            let result = self.choice(constant).map(drop);
            self.forgive(result)?;
        }
        Ok(())
    }

    /// What the kernel speaks of may be the link between two terms of the input.
    fn tie_lemma(&mut self, lemma: TermId, note: &Note) -> Made<()> {
        let meant = self.grounded_back(lemma)?;
        if let Note::Choice(constant) = *note
            && let Some((shown, _)) = self.choice(constant)?
        {
            self.restate(shown, meant)?;
        }
        self.tie_terms(&[meant])
    }

    fn tie(&mut self, term: TermId) -> Made<()> {
        self.rewritten(term)?;
        if let (Op::Count | Op::Member, &[element, whole]) = (self.t.op(term), self.t.args(term)) {
            let mut form = Some(whole);
            while let Some(own) = form {
                if let Some(equation) = self.rewritten(own)? {
                    self.instance(equation, vec![element])?;
                }
                form = self.context.unfolder.step(self.t, own);
            }
        }
        match self.t.op(term) {
            Op::Min | Op::Max | Op::ArrayMin | Op::ArrayMax | Op::Choose => self.tie_choice(term),
            Op::Star => self.lowered(term).map(|atom| _ = self.read.entry(atom).or_insert(term)),
            Op::Card | Op::Sum | Op::ArraySum | Op::Total | Op::Finite => self.tie_total(term),
            Op::App(_) => Ok(()),
            Op::Fold | Op::SeqFold => Err("a-fold-or-a-partial-function".into()),
            _ if self.t.sort(term) == SortId::BOOL => self.tie_universals(term),
            _ => Ok(()),
        }
    }

    /// The equation by which a term is rewritten, if it is.
    fn rewritten(&mut self, term: TermId) -> Made<Option<TermId>> {
        if let Op::App(symbol) = self.t.op(term) {
            return self.closed_form(term, symbol);
        }
        match self.lowering.rewriting.law_for(self.t, Kind::Rewrite, term) {
            Some((name, at, _)) if !at.is_empty() => {
                let at = self.all_back(&at)?;
                Ok(Some(self.law(name, at, &[])?.0))
            }
            _ => Ok(None),
        }
    }

    /// A call is its closed form, since that satisfies the definition.
    fn closed_form(&mut self, call: TermId, symbol: SymbolId) -> Made<Option<TermId>> {
        let function = self.lowering.rewriting.functions.get(symbol);
        let Some((function, form)) = function.and_then(|own| Some((own, own.closed_form()?)))
        else {
            return Ok(None);
        };
        self.t.definition(symbol).ok_or("closed-form-of-axioms")?;
        let at = vec![self.t.lambda(&function.definition().parameters, form)];
        let shown = self.add(Step { at, ..step(Rule::Solution, call) })?;
        let satisfies = self.t.args(shown)[0];
        // Calls of one function differ only in the names of the variables here.
        let key = (String::new(), vec![self.context.unfolder.ground(self.t, satisfies)]);
        self.tied.insert(satisfies);
        if self.witnesses.insert(key, Vec::new()).is_none() {
            let (&equation, variables) = self.t.args(satisfies).split_last().ok_or("lowering")?;
            let variables = variables.to_vec();
            let named = |x: TermId| (x, self.t.fresh_input("argument", self.t.sort(x)));
            let pairs = Vec::from_iter(variables.into_iter().map(named));
            let equation = self.t.substitute(equation, &pairs);
            let denied = self.t.make(Op::Not, &[equation], SortId::BOOL);
            let always = self.refute(&Vec::from_iter(pairs.iter().map(|own| own.1)), &[denied])?;
            let (failed, at) = self.witnessed(satisfies)?;
            let holds = self.instance(always, at)?;
            // These speak of the same terms, which need no meaning here.
            self.aside.extend([always, failed, holds]);
        }
        Ok(Some(self.t.args(shown)[1]))
    }

    /// The lines that it takes to show `false`, once terms have been tied as far as is needed.
    pub fn finish(mut self, engine: &mut dyn Engine, budget: &Budget, ties: bool) -> Made<Lines> {
        let mut switches = Vec::new();
        for round in 0..if ties { TYING_ROUNDS } else { 1 } {
            if round == 1 {
                // Lowering takes bounds and distinct terms for granted.
                self.give(|this, formula| {
                    let reached = this.context.unfolder.reached(this.t, &[formula]);
                    !reached.iter().any(|&part| this.t.op(part).binds())
                })?;
                self.compare_further()?;
            }
            if round == 2 {
                for (lemma, note) in std::mem::take(&mut self.lemmas) {
                    let result = self.tie_lemma(lemma, &note);
                    self.forgive(result)?;
                }
            }
            if round > 1 {
                self.pair_totals()?;
            }
            if ties && !self.tie_lines()? && round > 1 && switches.len() == self.lines.len() {
                break;
            }
            if let Some(lines) = self.attempt(engine, &mut switches, budget)? {
                return Ok(lines);
            }
        }
        let choice = self.choices.first().map(|_| "a-choice-without-a-law");
        Err(Gap::Hole(self.gap.unwrap_or_else(|| choice.unwrap_or("lowering").to_owned())))
    }

    /// The lines that show `false`, if those so far do. The engine has a switch for each line that it has had.
    pub(super) fn attempt(
        &mut self,
        engine: &mut dyn Engine,
        switches: &mut Vec<TermId>,
        budget: &Budget,
    ) -> Made<Option<Lines>> {
        for at in switches.len()..self.lines.len() {
            let switch = self.t.fresh_constant("step", SortId::BOOL);
            let formulas = self.context.unfolder.with_facts(self.t, &[self.lines[at].1]);
            let sides = [switch, self.t.and(&formulas)];
            let guarded = self.t.make(Op::Implies, &sides, SortId::BOOL);
            engine.assert(self.t, guarded)?;
            switches.push(switch);
        }
        let used = core(self.t, switches, |t, own| ask(engine, t, own, budget))?;
        Ok(used.map(|used| self.kept(&used)))
    }

    /// A term with what its constants expand to in their place.
    pub(super) fn expanded(&mut self, term: TermId) -> TermId {
        if self.expansions.is_empty() {
            return term;
        }
        let (unfolder, expansions) = (&mut self.context.unfolder, &self.expansions);
        let one_level =
            |t: &mut Terms, part| expansions.get(&part).and_then(|_| unfolder.step(t, part));
        match self.t.rewrite(term, Terms::make, one_level) {
            same if same == term => term,
            other => self.expanded(other),
        }
    }

    /// Some lines, after the definitions that their terms need.
    fn kept(&mut self, used: &[usize]) -> Lines {
        let shown = Vec::from_iter(used.iter().map(|&at| self.lines[at].1));
        let mentioned = self.context.unfolder.mentioned(self.t, &shown);
        // A refutation names what it shows, so it stays if anything mentions that.
        let is_kept = |&(at, (line, shown)): &(usize, &(Line, TermId))| {
            used.binary_search(&at).is_ok()
                || matches!(line, Line::Refute { .. }) && mentioned.contains(shown)
        };
        let lines = self.lines.iter().enumerate().filter(is_kept).map(|(_, line)| line.clone());
        let needed = self.expansions.iter().filter(|(constant, _)| mentioned.contains(*constant));
        needed.map(|(_, own)| (Line::Step(own.clone()), TermId::TRUE)).chain(lines).collect()
    }
}

fn ask(
    engine: &mut dyn Engine,
    t: &Terms,
    switches: &[TermId],
    budget: &Budget,
) -> Result<Option<Vec<TermId>>, Reason> {
    match engine.check(t, switches, None, budget)? {
        Verdict::Unsat if switches.is_empty() => Ok(Some(Vec::new())),
        Verdict::Unsat => engine.core(t).map(Some),
        Verdict::Sat => Ok(None),
        Verdict::Unknown(why) => Err(Reason::Engine(why)),
    }
}

/// The positions of some switches that cannot all hold, asked again until they get no fewer.
pub(super) fn core(
    t: &Terms,
    switches: &[TermId],
    mut ask: impl FnMut(&Terms, &[TermId]) -> Result<Option<Vec<TermId>>, Reason>,
) -> Result<Option<Vec<usize>>, Reason> {
    let Some(mut used) = ask(t, switches)? else { return Ok(None) };
    used.reverse();
    while let Some(fewer) = ask(t, &used)?.filter(|fewer| fewer.len() < used.len()) {
        used = fewer;
    }
    let used = Set::from_iter(used);
    Ok(Some((0..switches.len()).filter(|&at| used.contains(&switches[at])).collect()))
}
