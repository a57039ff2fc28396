//! The names that only laws use.

use super::collections::sum;
use super::{Beyond, Evaluated, Naive, Value, range};
use crate::sexp::Sexp;

impl Naive<'_> {
    pub(super) fn internal(&mut self, op: &str, args: &[Sexp]) -> Evaluated<Value> {
        use Value::{Bottom, Int, Top};
        Ok(match (op, args) {
            ("@finite" | "@total", [variables, summand]) => {
                let table = self.tabulate(variables, summand)?;
                let summands = table.array()?;
                let is_zero = |cell: &Value| cell.real().is_ok_and(|number| number.is_zero());
                match (op, summands.rest.iter().flatten().all(is_zero)) {
                    ("@finite", is_finite) => Value::Bool(is_finite),
                    (_, true) => sum(summands.cells.values())?,
                    (_, false) => self.loose_integer((op, &table)),
                }
            }
            ("@window", [cells, bounds @ ..]) => {
                let bounds = self.eval_all(bounds)?;
                self.higher_order("array.sum", cells, &bounds)?
            }
            ("@prefix", [cells, end]) => {
                let end = self.eval(end)?.int()?;
                let between = sum(&self.images(cells, range(end.min(0), end.max(0))?)?)?;
                if end < 0 { self.on_scalars("-", &[between])? } else { between }
            }
            (_, [arg]) => match (op, self.eval(arg)?) {
                ("@rank", Bottom) => Int(-1),
                ("@rank", Int(_)) => Int(0),
                ("@rank", Top) => Int(1),
                ("@number" | "@extended", number @ Int(_)) => number,
                ("@number", infinite @ (Bottom | Top)) => self.loose_integer((op, infinite)),
                _ => return Err(Beyond),
            },
            _ => return Err(Beyond),
        })
    }
}
