//! What lowering has a meaning for. Anything else ends the check with `unknown`: an operator that was
//! passed on as it stands, or taken for another, could cost the answer.

use super::Lowering;
use super::names::Step;
use crate::budget::Reason;
use crate::smtlib::brief;
use crate::term::{Op, SortId, SortKind, TermId, Terms};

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
        if self.stopped.is_none() {
            let why = format!("{} is not supported", brief(t, term));
            self.stopped = Some(Reason::Incomplete(why));
        }
        self.placeholder(t, term, path)
    }
}
