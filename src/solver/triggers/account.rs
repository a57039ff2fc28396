//! What attempts after the engine's may spend. A verifier asks many questions that it expects to fail,
//! so failures draw on a balance that only the engine's own work refills.

use crate::tuning::EARNED_SHARE;

pub struct Account {
    balance: u64,
    /// What one attempt may spend at most, and what it may whatever the balance.
    most: u64,
    least: u64,
}

impl Account {
    /// For checks that the client is willing to wait for.
    pub fn patient() -> Account {
        Account { balance: 3_000_000, most: 1_500_000, least: 1_500_000 }
    }

    /// For checks under a tight limit.
    pub fn hurried() -> Account {
        Account { balance: 200_000, most: 50_000, least: 0 }
    }

    pub fn earn(&mut self, engine_work: u64) {
        self.balance = self.balance.saturating_add(engine_work / EARNED_SHARE).min(4 * self.most);
    }

    /// Nothing, rather than too little to do anything with.
    pub fn allowance(&self) -> u64 {
        if self.balance < self.most / 4 { self.least } else { self.balance.min(self.most) }
    }

    pub fn spend(&mut self, units: u64) {
        self.balance = self.balance.saturating_sub(units);
    }
}
