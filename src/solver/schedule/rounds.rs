//! The loop that deals out work.

use std::sync::LazyLock;

use crate::budget::{Reason, unguarded};
use crate::solver::job::{Job, exhausted};
use crate::solver::query::{Board, Outcome, Workshop};
use crate::solver::worker::{FULL_SHARE, Grant, Kind, Offer, Reads};
use crate::solver::workers::{SEARCH, glance};
use crate::tuning::{FIRST_ROUNDS, FIRST_TURN, FOR_A_NODE};

/// The workers that are taken out, to measure what they are good for.
static LEFT_OUT: LazyLock<String> =
    LazyLock::new(|| std::env::var("SATCHEL_WITHOUT").unwrap_or_default());

pub struct Seat {
    pub kind: &'static Kind,
    /// `None` until it has been asked whether it applies.
    pub offer: Option<Offer>,
    /// What it has spent beyond its grants. It sits out until that is paid.
    debt: u64,
}

pub struct Schedule<'a> {
    pub seats: Vec<Seat>,
    board: &'a Board,
    /// Whether other threads have workers too.
    pub has_company: bool,
    round: u32,
    /// The seat whose turn is next.
    at: usize,
    /// What the workers that read the assertions by their meaning have spent.
    spent_by_ours: u64,
    /// Why there is no answer, as the first to give up has said.
    excuse: Option<Reason>,
    winner: Option<&'static Kind>,
}

impl<'a> Schedule<'a> {
    pub fn new(kinds: impl Iterator<Item = &'static Kind>, board: &'a Board) -> Schedule<'a> {
        let kinds = kinds.filter(|kind| !LEFT_OUT.split(',').any(|name| name == kind.name));
        let seats = kinds.map(|kind| Seat { kind, offer: None, debt: 0 }).collect();
        Schedule {
            seats,
            board,
            has_company: false,
            round: 0,
            at: 0,
            spent_by_ours: 0,
            excuse: None,
            winner: None,
        }
    }

    /// Whether the loop is the wrong tool for a smaller model than the winner's.
    pub fn has_last_word(&self) -> bool {
        self.winner.is_some_and(|kind| kind.reads == Reads::Script || kind.name == "known-sizes")
    }

    pub fn finish(&mut self, job: &mut Job, shop: &mut Workshop) -> Outcome {
        loop {
            if let Ok(outcome) = self.until_pause(job, shop) {
                return outcome;
            }
        }
    }

    /// Asks each worker whether it applies, and gives the seat of the one with the greatest share.
    pub fn greatest(&mut self, job: &mut Job, shop: &mut Workshop) -> usize {
        self.seats.retain_mut(|seat| {
            seat.offer = (seat.kind.apply)(job, shop);
            seat.offer.is_some()
        });
        let share = |&at: &usize| self.seats[at].offer.as_ref().map(|offer| offer.share);
        (0..self.seats.len()).max_by_key(share).unwrap_or(0)
    }

    /// Gives up the seats that `keeps` refuses, by their position and kind.
    pub fn part_with(&mut self, keeps: impl Fn(usize, &Kind) -> bool) -> Vec<&'static Kind> {
        let seats = std::mem::take(&mut self.seats).into_iter().enumerate();
        let (kept, given): (Vec<_>, Vec<_>) = seats.partition(|(at, seat)| keeps(*at, seat.kind));
        self.at = kept.iter().filter(|(at, _)| *at < self.at).count();
        (self.seats, self.has_company) = (kept.into_iter().map(|(_, seat)| seat).collect(), true);
        given.into_iter().map(|(_, seat)| seat.kind).collect()
    }

    /// Gives the workers their turns, until there is an outcome or one of them asks for more. The error is its seat.
    pub fn until_pause(&mut self, job: &mut Job, shop: &mut Workshop) -> Result<Outcome, usize> {
        while !self.seats.is_empty() {
            if self.at == self.seats.len() {
                (self.at, self.round) = (0, self.round.saturating_add(1));
            }
            let (at, growth) = (self.at, 2_u64.saturating_pow(self.round));
            let full = (FIRST_TURN + FOR_A_NODE * job.size as u64).saturating_mul(growth);
            let full = Grant { units: full, rounds: FIRST_ROUNDS.saturating_mul(growth as usize) };
            let kind = self.seats[at].kind;
            let (is_ours, start) = (kind.reads != Reads::Script, shop.budget.work_done());
            let left = job.patience().saturating_sub(self.spent_by_ours);
            let turn = self.board.showing(kind.name, || match is_ours {
                true if left == 0 => Err(Reason::Resources),
                true => shop.attempt(left, |shop| self.turn(at, full, job, shop)),
                // Their state outlasts the check, so they stop by themselves.
                false => unguarded(|| self.turn(at, full, job, shop)),
            });
            let spent = shop.budget.work_done() - start;
            self.spent_by_ours += if is_ours && job.patience() < u64::MAX { spent } else { 0 };
            if job.query.is_whole && self.seats[at].offer.is_some() && spent > 0 {
                shop.count(kind.work_counter, spent);
            }
            match (turn, shop.budget.poll()) {
                (Ok(Next::Answer(outcome)), _) => {
                    self.winner = Some(kind);
                    if job.query.is_whole {
                        shop.count(kind.answer_counter, 1);
                    }
                    return Ok(outcome);
                }
                (_, Err(limit)) => return Ok(Outcome::Unknown(self.reason_at(limit, job))),
                (Ok(Next::Wait), _) => self.at += 1,
                (Ok(Next::Pause), _) => {
                    self.at += 1;
                    return Err(at);
                }
                (Ok(Next::Defer(units)), _) => {
                    let offer = Some(glance(units));
                    self.seats.insert(at, Seat { kind: &SEARCH, offer, debt: 0 })
                }
                (Ok(Next::Leave), _) | (Err(Reason::Resources), _) => _ = self.seats.remove(at),
                (Err(reason), _) => {
                    self.seats.remove(at);
                    self.excuse = self.excuse.take().or(Some(reason));
                }
            }
        }
        Ok(Outcome::Unknown(self.reason(job, shop)))
    }

    fn turn(
        &mut self,
        at: usize,
        full: Grant,
        job: &mut Job,
        shop: &mut Workshop,
    ) -> Result<Next, Reason> {
        let is_alone = self.seats.len() == 1 && !self.has_company;
        let is_z3_at_work = self.seats[0].kind.reads == Reads::Script;
        let seat = &mut self.seats[at];
        let is_held_back = is_z3_at_work && seat.kind.reads != Reads::Script;
        let handicap = if is_held_back { job.handicap(self.round) } else { 1 };
        let full = Grant { units: full.units / handicap, ..full };
        if seat.offer.is_none() {
            if seat.kind.reads == Reads::Kernel
                && (self.round < job.first_round_of_main() || !job.lower(shop, full.units)?)
            {
                return Ok(Next::Wait);
            }
            seat.offer = (seat.kind.apply)(job, shop);
        }
        let Some(offer) = &mut seat.offer else { return Ok(Next::Leave) };
        let units = (full.units / FULL_SHARE).saturating_mul(offer.share).min(offer.most);
        if self.round < offer.waits {
            return Ok(Next::Wait);
        } else if let Some(units) = offer.defers.take().filter(|_| !job.is_layered) {
            return Ok(Next::Defer(units));
        } else if seat.debt >= units && !is_alone {
            seat.debt -= units;
            return Ok(Next::Wait);
        }
        let (units, start) = (if is_alone { offer.most } else { units }, shop.budget.work_done());
        let turn = offer.worker.resume(job, shop, Grant { units, ..full });
        let spent = shop.budget.work_done() - start;
        seat.debt = (seat.debt + spent).saturating_sub(units);
        if offer.most < u64::MAX {
            offer.most = offer.most.saturating_sub(spent.max(1));
        }
        match turn {
            Ok(Some(outcome)) => Ok(Next::Answer(outcome)),
            Ok(None) | Err(Reason::Resources) if offer.most > 0 => Ok(Next::Pause),
            Ok(None) => Ok(Next::Leave),
            Err(reason) => Err(reason),
        }
    }

    /// A client of Z3 sets its limit for Z3. If that has given up in time, its reason stands.
    fn reason_at(&mut self, limit: Reason, job: &Job) -> Reason {
        let is_for_z3 =
            job.patience() < u64::MAX && matches!(limit, Reason::Resources | Reason::Timeout);
        self.excuse.take().filter(|_| is_for_z3).unwrap_or(limit)
    }

    /// The main search can name the term that stands in the way, unless it was only an afterthought.
    fn reason(&mut self, job: &mut Job, shop: &mut Workshop) -> Reason {
        let own = job.obstacle(shop.t).filter(|_| job.patience() == u64::MAX);
        own.or(self.excuse.take()).unwrap_or_else(exhausted)
    }
}

enum Next {
    Answer(Outcome),
    /// It has had no turn in this round.
    Wait,
    /// It has had one, and asks for more.
    Pause,
    /// Its turn comes after a glance.
    Defer(u64),
    Leave,
}
