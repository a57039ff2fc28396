//! Containers that undo themselves. Whatever the solver learns lives as long as the assertions that
//! it stands for, so each part keeps its state in these, and a `pop` costs what its scope added.

use std::hash::Hash;
use std::ops::{Deref, DerefMut};

use crate::term::{Map, OrderedMap, OrderedSet};

pub trait Scoped {
    fn enter(&mut self);

    /// Undoes everything since the matching `enter`.
    fn leave(&mut self);
}

/// Makes a struct scoped field by field. Every field must be listed, those that outlast a scope after
/// the semicolon: one that is forgotten would keep the id of a dropped term.
macro_rules! scoped {
    ($name:ident: $($field:ident),* $(; $($lasting:ident),*)?) => {
        impl $crate::scoped::Scoped for $name {
            fn enter(&mut self) {
                let $name { $($field,)* $($($lasting: _,)*)? } = self;
                $($crate::scoped::Scoped::enter($field);)*
            }

            fn leave(&mut self) {
                $($crate::scoped::Scoped::leave(&mut self.$field);)*
            }
        }
    };
}
pub(crate) use scoped;

/// A list that only grows within a scope.
#[derive(Debug)]
pub struct List<T> {
    items: Vec<T>,
    marks: Vec<usize>,
}

impl<T> Default for List<T> {
    fn default() -> List<T> {
        List { items: Vec::new(), marks: Vec::new() }
    }
}

impl<T> List<T> {
    pub fn push(&mut self, item: T) {
        self.items.push(item);
    }

    pub fn extend(&mut self, items: impl IntoIterator<Item = T>) {
        self.items.extend(items);
    }
}

impl<T> Deref for List<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.items
    }
}

impl<'a, T> IntoIterator for &'a List<T> {
    type Item = &'a T;
    type IntoIter = std::slice::Iter<'a, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.items.iter()
    }
}

impl<T> Scoped for List<T> {
    fn enter(&mut self) {
        self.marks.push(self.items.len());
    }

    fn leave(&mut self) {
        self.items.truncate(self.marks.pop().unwrap_or(0));
    }
}

/// A set in the order of insertion.
#[derive(Debug)]
pub struct Members<K> {
    items: OrderedSet<K>,
    marks: Vec<usize>,
}

impl<K> Default for Members<K> {
    fn default() -> Members<K> {
        Members { items: OrderedSet::default(), marks: Vec::new() }
    }
}

impl<K: Hash + Eq> Members<K> {
    /// Returns whether the member is new.
    pub fn insert(&mut self, member: K) -> bool {
        self.items.insert(member)
    }

    pub fn extend(&mut self, members: impl IntoIterator<Item = K>) {
        self.items.extend(members);
    }
}

impl<K> Deref for Members<K> {
    type Target = OrderedSet<K>;

    fn deref(&self) -> &OrderedSet<K> {
        &self.items
    }
}

impl<K> Scoped for Members<K> {
    fn enter(&mut self) {
        self.marks.push(self.items.len());
    }

    fn leave(&mut self) {
        self.items.truncate(self.marks.pop().unwrap_or(0));
    }
}

/// A map in the order of insertion.
#[derive(Debug)]
pub struct Table<K, V> {
    entries: OrderedMap<K, V>,
    /// For each scope, how many entries it found, and the old values of those that it changed.
    marks: Vec<(usize, Map<usize, V>)>,
}

impl<K, V> Default for Table<K, V> {
    fn default() -> Table<K, V> {
        Table { entries: OrderedMap::default(), marks: Vec::new() }
    }
}

impl<K: Hash + Eq, V> Table<K, V> {
    pub fn insert(&mut self, key: K, value: V) {
        if let (at, Some(old)) = self.entries.insert_full(key, value)
            && let Some((_, changed)) = self.marks.last_mut().filter(|(found, _)| at < *found)
        {
            changed.entry(at).or_insert(old);
        }
    }

    /// The value of a key, which `make` gives if it has none.
    pub fn get_or(&mut self, key: K, make: impl FnOnce() -> V) -> &V {
        self.entries.entry(key).or_insert_with(make)
    }
}

impl<K: Hash + Eq, V: Clone> Table<K, V> {
    pub fn get_mut(&mut self, key: &K) -> Option<&mut V> {
        Some(self.change(self.entries.get_index_of(key)?))
    }

    /// The value of a key, to be changed. `make` gives it if there is none.
    pub fn edit(&mut self, key: K, make: impl FnOnce() -> V) -> &mut V {
        let entry = self.entries.entry(key);
        let at = entry.index();
        entry.or_insert_with(make);
        self.change(at)
    }

    fn change(&mut self, at: usize) -> &mut V {
        if let Some((_, changed)) = self.marks.last_mut().filter(|(found, _)| at < *found) {
            changed.entry(at).or_insert_with(|| self.entries[at].clone());
        }
        &mut self.entries[at]
    }
}

impl<K, V> Deref for Table<K, V> {
    type Target = OrderedMap<K, V>;

    fn deref(&self) -> &OrderedMap<K, V> {
        &self.entries
    }
}

impl<K, V> Scoped for Table<K, V> {
    fn enter(&mut self) {
        self.marks.push((self.entries.len(), Map::default()));
    }

    fn leave(&mut self) {
        let (found, changed) = self.marks.pop().unwrap_or_default();
        self.entries.truncate(found);
        changed.into_iter().for_each(|(at, old)| self.entries[at] = old);
    }
}

/// A value that is cheap to copy, and is copied at each scope.
#[derive(Debug, Default)]
pub struct Saved<T> {
    value: T,
    earlier: Vec<T>,
}

impl<T> Deref for Saved<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.value
    }
}

impl<T> DerefMut for Saved<T> {
    fn deref_mut(&mut self) -> &mut T {
        &mut self.value
    }
}

impl<T: Clone + Default> Scoped for Saved<T> {
    fn enter(&mut self) {
        self.earlier.push(self.value.clone());
    }

    fn leave(&mut self) {
        self.value = self.earlier.pop().unwrap_or_default();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[derive(Default)]
    struct All {
        list: List<u8>,
        members: Members<u8>,
        table: Table<u8, u8>,
        saved: Saved<u8>,
    }
    scoped!(All: list, members, table, saved);

    impl All {
        fn shown(&self) -> String {
            format!("{:?} {:?} {:?} {}", &*self.list, *self.members, *self.table, *self.saved)
        }
    }

    #[test]
    fn leaving_a_scope_restores_what_it_found() {
        let (mut all, mut before, mut left) = (All::default(), Vec::new(), 0);
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..20_000 {
            let (key, value) = (random.u8(..12), random.u8(..));
            match random.u8(..9) {
                0 => {
                    before.push(all.shown());
                    all.enter();
                }
                1 | 2 if let Some(shown) = before.pop() => {
                    all.leave();
                    assert_eq!(all.shown(), shown);
                    left += 1;
                }
                3 if !before.is_empty() => all.list.push(value),
                4 => _ = all.members.insert(key),
                5 => all.table.insert(key, value),
                6 => *all.table.edit(key, || 0) ^= value,
                7 if let Some(old) = all.table.get_mut(&key) => *old = value,
                _ => *all.saved = value,
            }
        }
        assert!(left > 1000);
    }
}
