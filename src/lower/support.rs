//! What lowering has a meaning for. Anything else ends the check with `unknown`: an operator that was
//! passed on as it stands, or taken for another, could cost the answer.

use super::Lowering;
use super::names::{Key, Step};
use crate::budget::Reason;
use crate::smtlib::brief;
use crate::term::{Int, Op, SortId, SortKind, TermId, Terms};

/// Whether the engine or a theory reads the operator as it is, once its arguments are lowered.
pub fn is_kept(op: Op) -> bool {
    use Op::*;
    op.is_literal()
        || matches!(op, Var(_) | Not | And | Or | Implies | Xor | Distinct)
        || matches!(op, Add | Sub | Neg | Mul | Abs | Le | Lt | ToReal | ToInt | IsInt)
        || matches!(op, Bv(_) | Construct(_) | Is(_))
        || matches!(op, ReConcat | ReUnion | ReInter | ReDiff | ReComp | ReLoop(..))
        || matches!(op, ReEps | ReNone | ReAllChar | ReAll)
}

pub fn is_known_sort(t: &Terms, sort: SortId) -> bool {
    use SortKind::*;
    let kind = t.kind(sort);
    matches!(kind, Bool | Int | Real | String | RegLan | ExtInt | BitVec(_))
        || matches!(kind, Declared(_) | Datatype(_))
        || matches!(kind, Array(..) | Set(_) | Bag(_) | Vec(_) | Seq(_) | Tree(_))
}

impl Lowering {
    /// Gives up on `term`, and returns something of the right sort to wind down with.
    pub(super) fn refuse(&mut self, t: &mut Terms, term: TermId, path: &[Step]) -> TermId {
        let why = || Reason::Incomplete(format!("{} is not supported", brief(t, term)));
        self.refused.get_or_insert_with(why);
        let anything = self.names.constant(t, Key::Any(t.sort(term)), t.sort(term));
        self.content(t, anything, path)
    }

    /// The number of an element of a sort whose values the engine only tells apart.
    fn element_number(t: &Terms, term: TermId) -> Option<&Int> {
        let Op::Numeral(index) = t.op(term) else { return None };
        let is_number = matches!(t.kind(t.sort(term)), SortKind::Int | SortKind::BitVec(_));
        (!is_number).then(|| t.integer_at(index))
    }

    /// Notes a literal of the input.
    pub(super) fn admit(&mut self, t: &Terms, term: TermId) -> TermId {
        if let Some(number) = Lowering::element_number(t, term)
            && self.last_elements.get(&t.sort(term)).is_none_or(|last| last < number)
        {
            self.last_elements.insert(t.sort(term), number.clone());
        }
        term
    }

    /// Naming element `n` of a sort says that it has so many. Only the input may do that.
    pub(super) fn refuse_if_invented(&mut self, t: &Terms, term: TermId) {
        if let Some(number) = Lowering::element_number(t, term)
            && number > self.last_elements.get(&t.sort(term)).unwrap_or(&Int::ZERO)
        {
            let why = "the search named an element that may not exist";
            *self.refused = Some(Reason::Incomplete(why.to_owned()));
        }
    }
}
