//! One engine on a pipe. A process that fails in any way is ended, and the next check starts another.

use std::time::{Duration, Instant};

use super::Piped;
use super::decode::{Decoder, unqualified};
use super::process::Process;
use super::reply::{Part, Reply};
use super::vocabulary::Vocabulary;
use crate::budget::{Budget, Reason};
use crate::engine::numbering::Numbering;
use crate::engine::scopes::{Change, Scopes};
use crate::engine::{Engine, Mode, Verdict, failure};
use crate::model::{Model, Value};
use crate::term::{Map, Op, OrderedMap, Set, SortId, TermId, Terms};

/// Solvers share no unit of work, so for any but Z3 an effort becomes about the time Z3 would take.
fn time_for(effort: u32) -> Duration {
    Duration::from_millis(250) + Duration::from_micros(effort.into())
}

pub struct Session {
    pool: Piped,
    command: Vec<String>,
    mode: Mode,
    seed: u32,
    scopes: Scopes,
    live: Option<Live>,
}

struct Live {
    process: Process,
    vocabulary: Vocabulary,
    last: LastCheck,
    truncations: u64,
}

#[derive(Default)]
struct LastCheck {
    verdict: Option<Verdict>,
    assumptions: Vec<TermId>,
    budget: Budget,
    /// Absent until the elements of the literals have been asked for.
    numberings: Option<Map<SortId, Numbering<String>>>,
    reported: OrderedMap<TermId, Value>,
    /// Scopes opened by `extend_model`.
    extensions: usize,
}

impl Session {
    pub(super) fn new(
        pool: Piped,
        command: &[String],
        mode: Mode,
        seed: u32,
    ) -> Result<Session, Reason> {
        let (command, scopes) = (command.to_vec(), Scopes::default());
        let mut session = Session { pool, command, mode, seed, scopes, live: None };
        session.live = Some(session.start()?);
        Ok(session)
    }

    fn start(&mut self) -> Result<Live, Reason> {
        let mut process = self.pool.take(&self.command, self.seed)?;
        let mut vocabulary = Vocabulary::new(self.mode);
        vocabulary.push(&mut process);
        self.scopes.rewind();
        let truncations = self.pool.truncations();
        Ok(Live { process, vocabulary, last: LastCheck::default(), truncations })
    }

    fn give_back(&mut self) {
        if let Some(Live { mut process, mut vocabulary, .. }) = self.live.take() {
            vocabulary.pop(&mut process, vocabulary.depth());
            self.pool.idle().push(process);
        }
    }

    /// The process, unless it knows terms by ids that have been freed since.
    fn current(&mut self) -> &mut Option<Live> {
        if self.live.as_ref().is_some_and(|live| live.truncations != self.pool.truncations()) {
            self.give_back();
        }
        &mut self.live
    }

    /// Runs `work` if the last check had this verdict, and ends the process if it fails.
    fn after<R>(
        &mut self,
        verdict: Verdict,
        work: impl FnOnce(&mut Live) -> Result<R, Reason>,
    ) -> Result<R, Reason> {
        let live = self.current().take_if(|live| live.last.verdict == Some(verdict));
        let mut live = live.ok_or_else(|| failure("the last check had another verdict"))?;
        let result = work(&mut live)?;
        self.live = Some(live);
        Ok(result)
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        self.give_back();
    }
}

impl Live {
    fn catch_up(
        &mut self,
        terms: &Terms,
        scopes: &mut Scopes,
        budget: &Budget,
    ) -> Result<(), Reason> {
        let Live { process, vocabulary, last, .. } = self;
        vocabulary.pop(process, std::mem::take(last).extensions);
        while let Some(change) = scopes.next_change() {
            budget.poll()?;
            match change {
                Change::Push => vocabulary.push(process),
                Change::Pop(count) => vocabulary.pop(process, count),
                Change::Assert(formula) => {
                    vocabulary.introduce(process, terms, formula);
                    process.tell(format_args!("(assert {})", vocabulary.text(terms, formula)));
                }
            }
        }
        Ok(())
    }

    fn texts(&self, terms: &Terms, of: &[TermId]) -> String {
        of.iter().map(|&term| self.vocabulary.text(terms, term)).collect::<Vec<_>>().join(" ")
    }

    fn solve(&mut self, terms: &Terms, budget: &Budget) -> Result<Verdict, Reason> {
        let question = match &self.last.assumptions[..] {
            [] => "(check-sat)".to_owned(),
            some => format!("(check-sat-assuming ({}))", self.texts(terms, some)),
        };
        let reply = self.process.ask(&question, budget)?;
        match reply.root().atom() {
            Some("sat") => Ok(Verdict::Sat),
            Some("unsat") => Ok(Verdict::Unsat),
            Some("unknown") => {
                Ok(Verdict::Unknown(format!("`{}` gave up", self.process.command[0])))
            }
            _ => Err(self.process.unexpected(&reply, "a verdict")),
        }
    }

    /// Solves, and charges the work. `None` if the effort is used up; the process is then of no use.
    fn solve_within(
        &mut self,
        terms: &Terms,
        effort: Option<u32>,
        budget: &Budget,
    ) -> Result<Option<Verdict>, Reason> {
        self.process.greet(budget)?;
        let Some(effort) = effort else { return self.solve(terms, budget).map(Some) };
        if self.process.counts_effort {
            let before = self.process.work_done(budget)?;
            self.process.limit_work(effort.max(1));
            let verdict = self.solve(terms, budget)?;
            self.process.limit_work(0);
            budget.charge(self.process.work_done(budget)?.saturating_sub(before));
            return Ok(Some(verdict).filter(|verdict| !matches!(verdict, Verdict::Unknown(_))));
        }
        let spent = Instant::now() + time_for(effort);
        let deadline = Some(budget.deadline.map_or(spent, |deadline| deadline.min(spent)));
        match self.solve(terms, &Budget { deadline, ..budget.clone() }) {
            Err(Reason::Timeout) if deadline != budget.deadline => {
                budget.charge(effort.into());
                Ok(None)
            }
            verdict => verdict.map(Some),
        }
    }

    fn core(&mut self, terms: &Terms) -> Result<Vec<TermId>, Reason> {
        let all = self.last.assumptions.clone();
        if all.is_empty() || !self.process.gives_cores {
            return Ok(all);
        }
        let reply = self.process.ask("(get-unsat-assumptions)", &self.last.budget)?;
        let spelling = |part: Part| match part.items()[..] {
            [head, name] if head.is("not") => format!("(not {})", name.brief()),
            _ => part.brief(),
        };
        let mut unmatched: Set<String> = reply.root().items().into_iter().map(spelling).collect();
        let mut used = all.clone();
        used.retain(|&literal| unmatched.remove(&self.vocabulary.text(terms, literal)));
        Ok(if reply.root().atom().is_none() && unmatched.is_empty() { used } else { all })
    }

    fn values(&mut self, terms: &Terms, of: &[TermId]) -> Result<Vec<Value>, Reason> {
        let mut new = of.to_vec();
        new.retain(|term| !self.last.reported.contains_key(term));
        if !new.is_empty() {
            self.extend_model(terms, &new)?;
            let mut numberings = match self.last.numberings.take() {
                Some(numberings) => numberings,
                None => self.place_literals()?,
            };
            let reply = self.get_value(&self.texts(terms, &new))?;
            for (&term, part) in new.iter().zip(self.answers(&reply, new.len())?) {
                let mut decoder = Decoder::new(terms, self.vocabulary.mode, &mut numberings);
                let value = decoder.value(part, terms.sort(term)).ok_or_else(|| {
                    let name = &self.process.command[0];
                    failure(format!("`{name}` printed `{}`, which is no value", part.brief()))
                })?;
                self.last.reported.insert(term, value);
            }
            self.last.numberings = Some(numberings);
        }
        Ok(of.iter().map(|term| self.last.reported[term].clone()).collect())
    }

    /// SMT-LIB gives no values for symbols declared after a check. So when `wanted` has new ones, solve
    /// again with them, holding on to every value reported so far.
    fn extend_model(&mut self, terms: &Terms, wanted: &[TermId]) -> Result<(), Reason> {
        let Live { process, vocabulary, last, .. } = self;
        let missing = vocabulary.missing(terms, wanted);
        if missing.is_empty() {
            return Ok(());
        }
        vocabulary.push(process);
        (last.extensions, last.numberings) = (last.extensions + 1, None);
        missing.into_iter().for_each(|term| vocabulary.declare(process, terms, term));
        for (&term, value) in &last.reported {
            let value = vocabulary.value_text(process, terms, value, terms.sort(term))?;
            process.tell(format_args!("(assert (= {} {value}))", vocabulary.text(terms, term)));
        }
        match self.solve(terms, &self.last.budget.clone())? {
            Verdict::Sat => Ok(()),
            _ => Err(failure(format!("`{}` lost its model", self.process.command[0]))),
        }
    }

    fn place_literals(&mut self) -> Result<Map<SortId, Numbering<String>>, Reason> {
        let mut numberings: Map<SortId, Numbering<String>> = Map::default();
        let names: Vec<String> = self.vocabulary.literals().map(|(name, ..)| name).collect();
        if !names.is_empty() {
            let reply = self.get_value(&names.join(" "))?;
            let elements = self.answers(&reply, names.len())?;
            for ((_, sort, value), part) in self.vocabulary.literals().zip(elements) {
                let element =
                    unqualified(part).ok_or_else(|| self.process.unexpected(&reply, "a name"))?;
                numberings.entry(sort).or_default().bind(element.to_owned(), value.clone());
            }
        }
        Ok(numberings)
    }

    fn get_value(&mut self, texts: &str) -> Result<Reply, Reason> {
        self.process.ask(&format!("(get-value ({texts}))"), &self.last.budget)
    }

    fn answers<'a>(&self, reply: &'a Reply, count: usize) -> Result<Vec<Part<'a>>, Reason> {
        let second =
            |pair: Part<'a>| <[Part; 2]>::try_from(pair.items()).ok().map(|[_, value]| value);
        let values: Option<Vec<_>> = reply.root().items().into_iter().map(second).collect();
        let values = values.filter(|values| values.len() == count);
        values.ok_or_else(|| self.process.unexpected(reply, "a value for each term"))
    }
}

impl Engine for Session {
    fn assert(&mut self, terms: &Terms, formula: TermId) -> Result<(), Reason> {
        let parts = terms.post_order(&[formula], |_| self.mode != Mode::Ground);
        parts.iter().try_for_each(|&part| self.mode.admits(terms, part))?;
        if parts.into_iter().any(|part| self.mode.fills_unknown_domain(terms, part)) {
            return Err(failure("a constant array or lambda over indices of unknown number"));
        }
        self.scopes.assert(formula);
        Ok(())
    }

    fn push(&mut self) -> Result<(), Reason> {
        self.scopes.push();
        Ok(())
    }

    fn pop(&mut self) -> Result<(), Reason> {
        self.scopes.pop()
    }

    fn check(
        &mut self,
        terms: &Terms,
        assumptions: &[TermId],
        effort: Option<u32>,
        budget: &Budget,
    ) -> Result<Verdict, Reason> {
        let mut live = self.current().take().map_or_else(|| self.start(), Ok)?;
        live.catch_up(terms, &mut self.scopes, budget)?;
        for &literal in assumptions {
            live.vocabulary.introduce(&mut live.process, terms, literal);
        }
        live.last.budget = budget.clone();
        // Not every solver takes `true` for an assumption.
        live.last.assumptions = assumptions.to_vec();
        live.last.assumptions.retain(|&literal| terms.op(literal) != Op::True);
        let Some(verdict) = live.solve_within(terms, budget.effort_within(effort), budget)? else {
            return budget.poll().and(Ok(Verdict::Unknown("the effort is used up".to_owned())));
        };
        live.last.verdict = Some(verdict.clone());
        self.live = Some(live);
        Ok(verdict)
    }

    fn core(&mut self, terms: &Terms) -> Result<Vec<TermId>, Reason> {
        self.after(Verdict::Unsat, |live| live.core(terms))
    }

    fn values(&mut self, terms: &Terms, of: &[TermId]) -> Result<Vec<Value>, Reason> {
        self.after(Verdict::Sat, |live| live.values(terms, of))
    }

    fn model(&mut self, _: &mut Terms) -> Result<Option<Model>, Reason> {
        Ok(None)
    }
}
