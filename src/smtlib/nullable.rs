//! cvc5's `(Nullable T)`: a built-in datatype with the constructors `nullable.null` and `nullable.some`.

use super::elaborate::Elaborator;
use super::error::Result;
use super::names::Binding;
use super::spellings::Nullable;
use crate::term::{Constructor, Datatype, Family, Field, Mismatch, Op, SortId, TermId};

const NULL: u32 = 0;
const SOME: u32 = 1;

impl Elaborator<'_, '_> {
    /// The generic instance.
    pub(super) fn nullable_sort(&mut self) -> Result<SortId> {
        let parameters = self.placeholders(1)?;
        let sort = *self.names.foreign_sorts.entry("Nullable".to_owned()).or_insert_with(|| {
            let value = Field { name: "nullable.val".to_owned(), sort: parameters[0] };
            let constructors = vec![
                Constructor { name: "nullable.null".to_owned(), fields: Vec::new() },
                Constructor { name: "nullable.some".to_owned(), fields: vec![value] },
            ];
            let (name, parameters) = ("Nullable".to_owned(), parameters.clone());
            self.terms.declare_datatype(Datatype {
                name,
                parameters,
                constructors,
                ..Datatype::default()
            })
        });
        self.names.instances.insert((sort, parameters), sort);
        Ok(sort)
    }

    pub(super) fn is_nullable(&self, sort: SortId) -> bool {
        self.names.foreign_sorts.get("Nullable") == Some(&self.names.generic(sort))
    }

    pub(super) fn nullable(
        &mut self,
        name: &str,
        operator: Nullable,
        args: &[TermId],
        wanted: Option<SortId>,
    ) -> Result<TermId> {
        let generic = self.nullable_sort()?;
        let first = match operator {
            Nullable::Null => {
                return self.apply_binding(name, Binding::Constructor(generic, NULL), args, wanted);
            }
            Nullable::Some => {
                return self.apply_binding(name, Binding::Constructor(generic, SOME), args, wanted);
            }
            Nullable::Lift if args.len() < 2 => {
                return Err(self.mismatch(name, args, Mismatch::Arity(2, None)));
            }
            Nullable::Lift => 1,
            _ => self.count(name, args, 1).and(Ok(0))?,
        };
        if let Some(at) =
            (first..args.len()).find(|&at| !self.is_nullable(self.terms.sort(args[at])))
        {
            return Err(self.mismatch(name, args, Mismatch::Kind(at, "a Nullable")));
        }
        let constructor = if operator == Nullable::IsNull { NULL } else { SOME };
        let (mut tests, mut values) = (Vec::new(), Vec::new());
        for &arg in &args[first..] {
            tests.push(self.terms.make(Op::Is(constructor), &[arg], SortId::BOOL));
            values.push(self.field(arg, SOME, 0));
        }
        match operator {
            Nullable::Value => Ok(values[0]),
            Nullable::Lift => {
                let image = self.read_through(name, args[0], &values)?;
                let some = self.construct(name, (generic, SOME), &[image], None)?;
                let null = self.terms.make(Op::Construct(NULL), &[], self.terms.sort(some));
                let present = self.terms.apply(Op::And, Family::Any, &tests);
                let lifted = present
                    .and_then(|all| self.terms.apply(Op::Ite, Family::Any, &[all, some, null]));
                lifted.map_err(|mismatch| self.mismatch(name, args, mismatch))
            }
            _ => Ok(tests[0]),
        }
    }
}
