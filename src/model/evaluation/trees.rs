//! Trees with shared subtrees and pumped paths. Nothing here visits a shared subtree twice or walks
//! a pump to its end.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::datum::{Datum, ILL_SORTED, NODE, Record, RecordId, Tag};
use super::evaluator::{Evaluator, Outcome};
use super::linear::Linear;
use super::regular::iterate;
use crate::model::values::scalar::remainder;
use crate::term::{Int, Map, Op, TermId, TreeLanguage, deep};

/// The fields of a `Tag::Pump`.
pub struct Pump {
    pub steps: Int,
    list: Datum,
    path: Rc<[Datum]>,
    pub below: Datum,
}

/// One node of a pumped path.
pub struct Turn<'p> {
    pub label: &'p Datum,
    pub descends_left: bool,
    pub sibling: &'p Datum,
}

impl Pump {
    pub fn period(&self) -> usize {
        self.path.len() / 3
    }

    /// The node that lies `depth` below the top.
    pub fn turn(&self, depth: usize) -> Turn<'_> {
        let place = remainder(&(depth - &self.steps), &self.period().into());
        let fields = &self.path[3 * usize::try_from(place).unwrap_or(0)..];
        Turn {
            label: &fields[0],
            descends_left: fields[1] == Datum::bool(true),
            sibling: &fields[2],
        }
    }
}

/// For each state of an automaton, whether it accepts some tree.
type Accepting = Rc<[bool]>;

struct Automaton<'g> {
    language: TreeLanguage,
    guards: &'g [TermId],
    known: Map<RecordId, Accepting>,
}

impl Evaluator<'_> {
    pub(in crate::model) fn pump(&mut self, record: &Record) -> Outcome<Option<Pump>> {
        let (Tag::Pump, [steps, list, below]) = (record.tag, &*record.fields) else {
            return Ok(None);
        };
        let (steps, path) = (steps.number()?.constant, self.open(list)?.fields);
        Ok(Some(Pump { steps, list: list.clone(), path, below: below.clone() }))
    }

    fn descend(&mut self, pump: &Pump, steps: &Int) -> Datum {
        match &pump.steps - steps {
            left if left.is_zero() => pump.below.clone(),
            left => {
                self.compound(Tag::Pump, &[Datum::int(left), pump.list.clone(), pump.below.clone()])
            }
        }
    }

    /// The record itself, or the top node of a pump.
    pub(in crate::model) fn unfold(&mut self, record: Record) -> Outcome<Record> {
        let Some(pump) = self.pump(&record)? else { return Ok(record) };
        let (turn, rest) = (pump.turn(0), self.descend(&pump, &Int::ONE));
        let mut fields = [turn.label.clone(), turn.sibling.clone(), rest];
        if turn.descends_left {
            fields.swap(1, 2);
        }
        let node = self.intern(NODE, &fields);
        Ok(self.record(node))
    }

    /// Two paths with periods `p` and `q` that agree on `p + q` nodes agree for as long as both go on
    /// (Fine and Wilf). Where that applies, leaves in `pending` what the trees' equality comes to.
    pub(super) fn skip_common_path(
        &mut self,
        a: &Record,
        b: &Record,
        pending: &mut Vec<(Datum, Datum)>,
    ) -> Outcome<bool> {
        let (Some(a), Some(b)) = (self.pump(a)?, self.pump(b)?) else { return Ok(false) };
        let (window, common) = (a.period() + b.period(), (&a.steps).min(&b.steps));
        let turns = || (0..window).map(|depth| (a.turn(depth), b.turn(depth)));
        if *common < window.into() || turns().any(|(a, b)| a.descends_left != b.descends_left) {
            return Ok(false);
        }
        pending.push((self.descend(&a, common), self.descend(&b, common)));
        for (a, b) in turns() {
            pending.push((a.sibling.clone(), b.sibling.clone()));
            pending.push((a.label.clone(), b.label.clone()));
        }
        Ok(true)
    }

    /// The labels of a tree with how often they occur; one label may be listed several times.
    pub(super) fn labels(&mut self, tree: TermId) -> Outcome<Vec<(Datum, Int)>> {
        let root = self.eval(tree).and_then(|tree| self.record_id(&tree))?;
        let (mut labels, mut pending) = (Vec::new(), BTreeMap::from([(root, Int::ONE)]));
        while let Some((id, copies)) = pending.pop_last() {
            let (record, mut subtrees) = (self.record(id), Vec::new());
            if let Some(pump) = self.pump(&record)? {
                for depth in 0..pump.period() {
                    let times =
                        (&pump.steps + (pump.period() - 1 - depth)) / pump.period() * &copies;
                    labels.push((pump.turn(depth).label.clone(), times.clone()));
                    subtrees.push((pump.turn(depth).sibling.clone(), times));
                }
                subtrees.push((pump.below, copies));
            } else if let [label, left, right] = &*record.fields {
                labels.push((label.clone(), copies.clone()));
                subtrees.extend([(left.clone(), copies.clone()), (right.clone(), copies)]);
            }
            for (subtree, copies) in subtrees {
                *pending.entry(self.record_id(&subtree)?).or_default() += copies;
            }
        }
        Ok(labels)
    }

    pub(super) fn fold_tree(&mut self, op: Op, args: &[TermId]) -> Outcome<Datum> {
        let mut total = Linear::default();
        for (label, copies) in self.labels(args[args.len() - 1])? {
            let summand = match op {
                Op::TreeSize => Linear::of(1),
                Op::TreeSum => label.number()?,
                _ => Linear::of(self.satisfies(args[0], &label)?),
            };
            total = total + &(&summand * &copies);
        }
        Ok(Datum::integer(total))
    }

    pub(super) fn accepts(&mut self, language: u32, args: &[TermId]) -> Outcome<bool> {
        let language = self.terms.tree_language(language).clone();
        let mut automaton = Automaton { language, guards: &args[1..], known: Map::default() };
        let tree = self.eval(args[0])?;
        self.accepting(&mut automaton, &tree)?.first().copied().ok_or(ILL_SORTED)
    }

    fn accepting(&mut self, automaton: &mut Automaton, tree: &Datum) -> Outcome<Accepting> {
        let id = self.record_id(tree)?;
        if let Some(known) = automaton.known.get(&id) {
            return Ok(known.clone());
        }
        let record = self.record(id);
        let accepting = deep(|| match (self.pump(&record)?, &*record.fields) {
            (Some(pump), _) => self.accepting_pump(automaton, &pump),
            (None, [label, left, right]) => {
                let (left, right) =
                    (self.accepting(automaton, left)?, self.accepting(automaton, right)?);
                self.accepting_node(automaton, label, &left, &right)
            }
            _ => Ok(automaton.language.accepts_empty[..].into()),
        })?;
        automaton.known.insert(id, accepting.clone());
        Ok(accepting)
    }

    fn accepting_pump(&mut self, automaton: &mut Automaton, pump: &Pump) -> Outcome<Accepting> {
        let below = self.accepting(automaton, &pump.below)?;
        let start = (below, pump.period() - 1);
        let (top, _) = iterate(start, &pump.steps, |(inner, place)| {
            let fields = &pump.path[3 * place..];
            let sibling = self.accepting(automaton, &fields[2])?;
            let (left, right) =
                if fields[1].truth()? { (inner, &sibling) } else { (&sibling, inner) };
            let accepting = self.accepting_node(automaton, &fields[0], left, right)?;
            Ok((accepting, (place + pump.period() - 1) % pump.period()))
        })?;
        Ok(top)
    }

    fn accepting_node(
        &mut self,
        automaton: &Automaton,
        label: &Datum,
        left: &[bool],
        right: &[bool],
    ) -> Outcome<Accepting> {
        self.tick();
        let mut accepting = vec![false; left.len()];
        for (rule, &guard) in automaton.language.rules.iter().zip(automaton.guards) {
            if !accepting[rule.state] && left[rule.left] && right[rule.right] {
                accepting[rule.state] = self.satisfies(guard, label)?;
            }
        }
        Ok(accepting.into())
    }
}
