//! Z3's predefined `(List T)`: a datatype with the constructors `nil` and `(insert head tail)`.

use super::elaborate::Elaborator;
use super::error::{Error, Result};
use super::names::Binding;
use crate::term::{Constructor, Datatype, Field, SortId, TermId};

impl Elaborator<'_, '_> {
    pub(super) fn list_sort(&mut self, element: SortId) -> Result<SortId> {
        let parameters = self.placeholders(1)?;
        let generic = *self.names.foreign_sorts.entry("List".to_owned()).or_insert_with(|| {
            let (name, own) = ("List".to_owned(), parameters.clone());
            let sort = self.terms.declare_datatype(Datatype {
                name,
                parameters: own,
                ..Datatype::default()
            });
            let fields = [("head", parameters[0]), ("tail", sort)];
            let fields = fields.map(|(name, sort)| Field { name: name.to_owned(), sort }).into();
            let constructors = [("nil", Vec::new()), ("insert", fields)]
                .map(|(name, fields)| Constructor { name: name.to_owned(), fields });
            self.terms
                .datatype_mut(sort)
                .into_iter()
                .for_each(|data| data.constructors = constructors.to_vec());
            sort
        });
        self.names.instances.insert((generic, parameters), generic);
        let sort = self.instantiate(generic, &[element])?;
        self.names.lists.extend((sort != generic).then_some(sort));
        Ok(sort)
    }

    pub(super) fn is_list(&self, sort: SortId) -> bool {
        self.names.foreign_sorts.get("List") == Some(&self.names.generic(sort))
    }

    /// What a name means for lists, once the script has the sort. `insert` is also a set's.
    pub(super) fn list_binding(&self, name: &str, args: &[TermId]) -> Option<Binding> {
        let &generic = self.names.foreign_sorts.get("List")?;
        let is_on_list = args.last().is_none_or(|&last| self.is_list(self.terms.sort(last)));
        Some(match name {
            "nil" => Binding::Constructor(generic, 0),
            "insert" if is_on_list => Binding::Constructor(generic, 1),
            "head" => Binding::Selector(generic, 1, 0),
            "tail" => Binding::Selector(generic, 1, 1),
            _ => return None,
        })
    }

    /// A bare `nil` is that of the only list sort in scope, or else of the only one so far.
    pub(super) fn only_list_sort(&self) -> Result<SortId> {
        if self.names.lists.len() == 1 {
            return Ok(self.names.lists[0]);
        }
        let sorts = self.names.instances.values().copied();
        let mut lists =
            sorts.filter(|&sort| self.is_list(sort) && self.names.generic(sort) != sort);
        match (lists.next(), lists.next()) {
            (Some(only), None) => Ok(only),
            _ => Err(Error::needs_sort("nil")),
        }
    }
}
