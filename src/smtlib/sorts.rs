//! Sort expressions. A parametric sort is kept as its generic instance, whose arguments are
//! placeholders, and every other instance is made from that one by substitution.

use super::elaborate::Elaborator;
use super::error::{Error, ErrorKind, Result, cite, did_you_mean};
use super::limits::{BOUND_VARIABLES, INSTANCES, SORT_NESTING};
use super::print::brief_sort;
use super::sexp::Sexp;
use crate::term::{Datatype, Map, SortId, SortKind, Terms, deep};

const BUILT_IN: &str = "Bool Int Real String RegLan ExtInt BagInt UnitTuple Array Set FiniteSet Bag Vec Seq Tree Tuple \
    Relation Table Nullable List RoundingMode ->";
const LACKING: &str = "FiniteField Unicode";

/// The sorts that a sort is applied to.
pub fn sort_parts(terms: &Terms, sort: SortId) -> Vec<SortId> {
    match terms.kind(sort) {
        SortKind::Array(index, cell) => vec![index, cell],
        SortKind::Set(part) | SortKind::Bag(part) => vec![part],
        SortKind::Vec(part) | SortKind::Seq(part) | SortKind::Tree(part) => vec![part],
        _ => terms.datatype(sort).map_or(terms.sort_arguments(sort), |d| &d.parameters).to_vec(),
    }
}

fn wrong_arity(name: &str, expected: impl std::fmt::Display, found: usize) -> Error {
    let message = format!("the sort {} takes {expected} argument(s), found {found}", cite(name));
    Error::new(ErrorKind::Sort, message)
}

impl<'a> Elaborator<'_, 'a> {
    pub fn sort(&mut self, sexp: Sexp<'a>) -> Result<SortId> {
        let sort = deep(|| self.unfilled_sort(sexp)).map_err(|error| sexp.blame(error))?;
        self.check_depth(sort).and_then(|()| self.fill_instances()).map_err(|e| sexp.blame(e))?;
        Ok(sort)
    }

    pub(super) fn check_depth(&mut self, sort: SortId) -> Result<()> {
        match self.depth_of(sort) {
            ..=SORT_NESTING => Ok(()),
            _ => Err(Error::limit(SORT_NESTING, "nested sorts")),
        }
    }

    fn depth_of(&mut self, sort: SortId) -> u32 {
        if matches!(sort, SortId::BOOL | SortId::INT) {
            return 0;
        }
        if let Some(&known) = self.names.sort_depths.get(&sort) {
            return known;
        }
        let parts = sort_parts(self.terms, sort).into_iter();
        let depth = parts.map(|part| 1 + deep(|| self.depth_of(part))).max().unwrap_or(0);
        self.names.sort_depths.insert(sort, depth);
        depth
    }

    fn unfilled_sort(&mut self, sexp: Sexp<'a>) -> Result<SortId> {
        if let Some(name) = sexp.as_symbol() {
            let local = self.local_sorts.get(name).copied();
            return local.map_or_else(|| self.named_sort(name, &[]), Ok);
        }
        match sexp.members()[..] {
            [mark, name, width] if mark.is("_") && name.is("BitVec") => {
                self.bit_vector_sort(width.number()? as usize)
            }
            [mark, name, exponent, significand] if mark.is("_") && name.is("FloatingPoint") => {
                self.float_sort(exponent.number()?, significand.number()?)
            }
            [mark, name, ..] if mark.is("_") => Err(self.unknown_sort(name.symbol()?)),
            [name, ref parts @ ..] => {
                let parts: Result<Vec<_>> = parts.iter().map(|&part| self.sort(part)).collect();
                self.named_sort(name.symbol()?, &parts?).map_err(|error| name.blame(error))
            }
            [] => Err(sexp.expected("a sort")),
        }
    }

    pub(super) fn element(&self, sort: SortId) -> Result<SortId> {
        Some(sort).filter(|sort| sort.is_element()).ok_or_else(|| {
            let name = brief_sort(self.terms, sort);
            Error::unsupported(format!("{name} inside a collection, a datatype or a `lambda`"))
        })
    }

    pub fn named_sort(&mut self, name: &str, parts: &[SortId]) -> Result<SortId> {
        parts.iter().try_for_each(|&part| self.element(part).map(drop))?;
        if let Some(binding) = self.names.sort(name) {
            return match binding.arity {
                arity if arity != parts.len() => Err(wrong_arity(name, arity, parts.len())),
                _ if self.sort_arguments.is_empty() => self.instantiate(binding.body, parts),
                _ => {
                    let body = self.replace_sort(binding.body, &mut self.sort_arguments.clone())?;
                    self.instantiate(body, parts)
                }
            };
        }
        let kind = match (name, parts) {
            ("Bool", []) => SortKind::Bool,
            ("Int", []) => SortKind::Int,
            ("Real", []) => SortKind::Real,
            ("String", []) => SortKind::String,
            ("RegLan", []) => SortKind::RegLan,
            ("ExtInt", []) => SortKind::ExtInt,
            ("BagInt", []) => SortKind::Bag(SortId::INT),
            ("RoundingMode", []) => return Ok(self.rounding_mode()),
            ("Float16", []) => return self.float_sort(5, 11),
            ("Float32", []) => return self.float_sort(8, 24),
            ("Float64", []) => return self.float_sort(11, 53),
            ("Float128", []) => return self.float_sort(15, 113),
            ("Nullable", [_]) => {
                return self.nullable_sort().and_then(|generic| self.instantiate(generic, parts));
            }
            ("List", &[element]) => return self.list_sort(element),
            ("RegEx", &[word]) => return Ok(self.regex_sort(word)),
            ("Set", &[element]) if self.names.sets_are_arrays => {
                SortKind::Array(element, SortId::BOOL)
            }
            ("Set" | "FiniteSet", &[element]) => SortKind::Set(element),
            ("Bag", &[element]) => SortKind::Bag(element),
            ("Vec", &[cell]) => SortKind::Vec(cell),
            ("Seq", &[cell]) => SortKind::Seq(cell),
            ("Tree", &[label]) => SortKind::Tree(label),
            ("Relation", _) => SortKind::Set(self.terms.tuple_sort(parts)),
            ("Table", _) => SortKind::Bag(self.terms.tuple_sort(parts)),
            ("Tuple", _) | ("UnitTuple", []) => return Ok(self.terms.tuple_sort(parts)),
            ("Array" | "->", [indices @ .., cell]) if !indices.is_empty() => {
                let curry = |cell, &index| self.terms.intern_sort(SortKind::Array(index, cell));
                return Ok(indices.iter().rfold(*cell, curry));
            }
            ("Array" | "->", _) => return Err(wrong_arity(name, "2 or more", parts.len())),
            (
                "Set" | "FiniteSet" | "Bag" | "Vec" | "Seq" | "Tree" | "RegEx" | "Nullable"
                | "List",
                _,
            ) => {
                return Err(wrong_arity(name, 1, parts.len()));
            }
            _ if BUILT_IN.split(' ').any(|known| known == name) => {
                return Err(wrong_arity(name, 0, parts.len()));
            }
            _ => return Err(self.unknown_sort(name)),
        };
        Ok(self.terms.intern_sort(kind))
    }

    fn unknown_sort(&self, name: &str) -> Error {
        if LACKING.split(' ').any(|known| known == name) {
            return Error::unsupported(format!("the sort {}", cite(name)));
        }
        let known = self.names.sorts.keys().map(String::as_str).chain(BUILT_IN.split(' '));
        let hint = match name {
            "BitVec" => Some("write `(_ BitVec 32)`".to_owned()),
            _ => did_you_mean(name, known),
        };
        Error::new(ErrorKind::Name, format!("unknown sort {}", cite(name))).with_hint(hint)
    }

    pub(super) fn placeholders(&mut self, count: usize) -> Result<Vec<SortId>> {
        if count > BOUND_VARIABLES {
            return Err(Error::limit(BOUND_VARIABLES, "parameters of a sort"));
        }
        for position in self.names.placeholders.len()..count {
            self.names.placeholders.push(self.terms.declare_sort(&format!("?{position}")));
        }
        Ok(self.names.placeholders[..count].to_vec())
    }

    /// Lets the parameter names stand for placeholders, in place of any earlier ones.
    pub(super) fn name_placeholders(&mut self, names: &[Sexp<'a>]) -> Result<()> {
        self.local_sorts.clear();
        for (name, sort) in names.iter().zip(self.placeholders(names.len())?) {
            if self.local_sorts.insert(name.symbol()?, sort).is_some() {
                let message = format!("{} is bound twice", cite(name.text()));
                return Err(name.error(ErrorKind::Name, message));
            }
        }
        Ok(())
    }

    /// Records a new declared sort or datatype as the generic instance of its name.
    pub(super) fn declare_generic(&mut self, name: &str, sort: SortId) -> Result<()> {
        let parameters = sort_parts(self.terms, sort);
        self.names.bind_sort(name, parameters.len(), sort)?;
        if !parameters.is_empty() {
            self.names.instances.insert((sort, parameters), sort);
        }
        Ok(())
    }

    /// Replaces the placeholders in `sort`. New datatypes are empty until `fill_instances`.
    pub(super) fn instantiate(&mut self, sort: SortId, arguments: &[SortId]) -> Result<SortId> {
        if arguments.is_empty() {
            return Ok(sort);
        }
        let pairs = self.names.placeholders.iter().copied().zip(arguments.iter().copied());
        self.replace_sort(sort, &mut pairs.collect())
    }

    pub(super) fn replace_sort(
        &mut self,
        sort: SortId,
        done: &mut Map<SortId, SortId>,
    ) -> Result<SortId> {
        if let Some(&result) = done.get(&sort) {
            return Ok(result);
        }
        self.spend()?;
        let mut parts = sort_parts(self.terms, sort);
        for part in &mut parts {
            *part = deep(|| self.replace_sort(*part, done))?;
        }
        let result = match (self.terms.kind(sort), &parts[..]) {
            (_, []) => sort,
            (SortKind::Array(..), &[i, cell]) => self.terms.intern_sort(SortKind::Array(i, cell)),
            (SortKind::Set(_), &[part]) => self.terms.intern_sort(SortKind::Set(part)),
            (SortKind::Bag(_), &[part]) => self.terms.intern_sort(SortKind::Bag(part)),
            (SortKind::Vec(_), &[part]) => self.terms.intern_sort(SortKind::Vec(part)),
            (SortKind::Seq(_), &[part]) => self.terms.intern_sort(SortKind::Seq(part)),
            (SortKind::Tree(_), &[part]) => self.terms.intern_sort(SortKind::Tree(part)),
            _ if self.is_tuple(sort) => self.terms.tuple_sort(&parts),
            _ => self.instance(self.names.generic(sort), parts),
        };
        done.insert(sort, result);
        Ok(result)
    }

    pub(super) fn is_tuple(&self, sort: SortId) -> bool {
        self.terms.datatype(sort).is_some_and(|data| data.is_tuple)
    }

    fn instance(&mut self, generic: SortId, parameters: Vec<SortId>) -> SortId {
        let key = (generic, parameters.clone());
        if let Some(&sort) = self.names.instances.get(&key) {
            return sort;
        }
        let sort = if let SortKind::Declared(index) = self.terms.kind(generic) {
            let name = self.terms.sort_name(index).to_owned();
            self.terms.declare_applied_sort(&name, &parameters)
        } else {
            let name = self.terms.datatype(generic).map(|d| d.name.clone()).unwrap_or_default();
            let data = Datatype { name, parameters, ..Datatype::default() };
            self.unfilled.push(self.terms.declare_datatype(data));
            self.unfilled[self.unfilled.len() - 1]
        };
        self.names.instances.insert(key, sort);
        self.names.generics.insert(sort, generic);
        sort
    }

    /// Gives new instances their constructors, which may call for further instances.
    pub(super) fn fill_instances(&mut self) -> Result<()> {
        let mut filled = 0;
        while let Some(sort) = self.unfilled.pop_if(|_| !self.declaring) {
            filled += 1;
            if filled > INSTANCES {
                return Err(Error::limit(INSTANCES, "instances of parametric datatypes"));
            }
            let generic = self.terms.datatype(self.names.generic(sort));
            let mut constructors = generic.map(|d| d.constructors.clone()).unwrap_or_default();
            let arguments = sort_parts(self.terms, sort);
            for field in constructors.iter_mut().flat_map(|c| &mut c.fields) {
                field.sort = self.instantiate(field.sort, &arguments)?;
            }
            if let Some(data) = self.terms.datatype_mut(sort) {
                data.constructors = constructors;
            }
        }
        Ok(())
    }

    /// Finds values for the placeholders in `pattern` by laying it over `sort`. The first value
    /// found stands; the caller checks the outcome.
    pub(super) fn infer(&self, pattern: SortId, sort: SortId, found: &mut Map<SortId, SortId>) {
        if found.contains_key(&pattern) {
            return;
        }
        found.insert(pattern, sort);
        let parts = sort_parts(self.terms, pattern).into_iter().zip(sort_parts(self.terms, sort));
        parts.for_each(|(pattern, sort)| deep(|| self.infer(pattern, sort, found)));
    }
}
