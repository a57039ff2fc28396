//! A formula without one of its premises.

use crate::sexp::Sexp;

#[derive(Clone, Copy, PartialEq)]
enum Position {
    Positive,
    Negative,
    /// As in a side of an equation or the condition of an `ite`, where any change should show.
    Both,
}

impl Position {
    fn opposite(self) -> Position {
        match self {
            Position::Positive => Position::Negative,
            Position::Negative => Position::Positive,
            Position::Both => Position::Both,
        }
    }
}

pub struct Dropped {
    pub premise: Sexp,
    pub rest: Sexp,
}

/// Each way to claim more by leaving out an antecedent, an alternative or a conjunct of a
/// condition. A conclusion counts as an alternative: it is missed only if its premises can hold.
pub fn drop_each(formula: &Sexp) -> Vec<Dropped> {
    within(formula, Position::Positive)
}

fn within(term: &Sexp, position: Position) -> Vec<Dropped> {
    let (op, items) = (term.parts().0, term.items());
    let mut all = Vec::new();
    for (place, item) in items.iter().enumerate() {
        let is_last = place + 1 == items.len();
        let inner = match op {
            "and" | "or" | "forall" | "exists" => position,
            "=>" | "let" if is_last => position,
            "ite" if place > 1 => position,
            "=>" | "not" => position.opposite(),
            _ => Position::Both,
        };
        let neutral = match op {
            _ if place == 0 => None,
            "and" if position != Position::Positive => Some("true"),
            "or" if position != Position::Negative => Some("false"),
            "=>" if position != Position::Negative => Some(if is_last { "false" } else { "true" }),
            _ => None,
        };
        let whole = neutral.map(|truth| Dropped { premise: item.clone(), rest: Sexp::atom(truth) });
        for Dropped { premise, rest } in whole.into_iter().chain(within(item, inner)) {
            let mut items = items.to_vec();
            items[place] = rest;
            all.push(Dropped { premise, rest: Sexp::List(items.into()) });
        }
    }
    all
}
