//! What a client has asked of Z3: its logic and its parameters.

use crate::term::OrderedMap;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Tuning {
    pub logic: Option<String>,
    /// By Z3's own spelling: in lower case, with `_` for `-`.
    pub(super) parameters: OrderedMap<String, String>,
}

impl Tuning {
    pub fn set(&mut self, name: &str, value: &str) {
        self.parameters.insert(name.to_owned(), value.to_owned());
    }

    pub fn without_logic(&self) -> Tuning {
        Tuning { logic: None, ..self.clone() }
    }

    /// Whether the engine may look for models of quantifiers, or must keep to their triggers.
    pub fn searches_for_models(&self) -> bool {
        self.parameters.get("smt.mbqi").is_none_or(|value| value != "false")
    }
}
