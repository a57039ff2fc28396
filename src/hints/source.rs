//! From a kernel form back to the input, for messages.

use super::Facts;
use crate::term::{Op, Set, TermId, Terms};

impl Facts {
    /// The smallest input term whose lowering has the form behind `constant`.
    pub fn source(&self, t: &Terms, constant: TermId) -> TermId {
        let written = self.groundings().find(|&(_, result)| result == constant);
        let form = written.map(|(form, _)| form).or(self.form(constant)).unwrap_or(constant);
        let results: Vec<TermId> = self.translations().map(|(_, result)| result).collect();
        let mut holders = Set::from_iter([form]);
        for term in t.post_order(&results, |term| term >= form) {
            let image = if let Op::App(own) = t.op(term) { self.images.get(&own) } else { None };
            if image.is_some_and(|image| image.total == form)
                || t.args(term).iter().any(|arg| holders.contains(arg))
            {
                holders.insert(term);
            }
        }
        let sources = self.translations().filter(|(_, result)| holders.contains(result));
        sources.map(|(source, _)| source).min().unwrap_or(form)
    }
}
