//! Datatypes and tuples: their declarations, constructors, selectors and `match`.

use super::elaborate::Elaborator;
use super::error::{Error, ErrorKind, Result, cite};
use super::names::Binding;
use super::print::brief_sort;
use super::sexp::{Sexp, Token};
use super::sorts::sort_parts;
use crate::term::{
    Constructor, Datatype, Family, Field, Map, Mismatch, Op, OrderedSet, Set, SortId, SortKind,
    TermId, Terms,
};

/// One datatype of a declaration.
struct Declaration<'a> {
    name: Sexp<'a>,
    parameters: Vec<Sexp<'a>>,
    constructors: Vec<Sexp<'a>>,
}

impl<'a> Declaration<'a> {
    fn new(name: Sexp<'a>, body: Sexp<'a>) -> Result<Declaration<'a>> {
        let (parameters, constructors) = match body.list("a list of constructors")?[..] {
            [par, parameters, constructors] if par.is("par") => (
                parameters.list("a list of parameters")?,
                constructors.list("a list of constructors")?,
            ),
            _ => (Vec::new(), body.members()),
        };
        Ok(Declaration { name, parameters, constructors })
    }
}

fn constructors(terms: &Terms, sort: SortId) -> &[Constructor] {
    terms.datatype(sort).map_or(&[], |data| &data.constructors)
}

fn field_sorts(terms: &Terms, sort: SortId, constructor: u32) -> Vec<SortId> {
    constructors(terms, sort)[constructor as usize].fields.iter().map(|field| field.sort).collect()
}

impl<'a> Elaborator<'_, 'a> {
    pub fn declare_datatype(&mut self, name: Sexp<'a>, body: Sexp<'a>) -> Result<()> {
        self.declare_group(&[Declaration::new(name, body)?], false)
    }

    pub fn declare_datatypes(&mut self, heads: Sexp<'a>, bodies: Sexp<'a>) -> Result<()> {
        let (names, list) = (heads.list("a list of sorts")?, bodies.list("a list of datatypes")?);
        // Before SMT-LIB 2.6, the first list held shared parameters and each body began with a name.
        let is_old = names.first().is_none_or(|first| first.token() != Token::List);
        if !is_old && names.len() != list.len() {
            return Err(bodies.expected(&format!("{} datatype(s)", names.len())));
        }
        let mut group = Vec::new();
        for (position, body) in list.into_iter().enumerate() {
            if is_old {
                let members = body.members();
                let (&name, rest) = members.split_first().ok_or_else(|| body.expected("a name"))?;
                let (parameters, constructors) = (names.clone(), rest.to_vec());
                group.push(Declaration { name, parameters, constructors });
                continue;
            }
            let [name, arity] = names[position].parts("`(name arity)`")?;
            let declaration = Declaration::new(name, body)?;
            if declaration.parameters.len() != arity.number()? as usize {
                return Err(
                    body.expected(&format!("a datatype with {} parameter(s)", arity.text()))
                );
            }
            group.push(declaration);
        }
        self.declare_group(&group, is_old)
    }

    fn declare_group(&mut self, group: &[Declaration<'a>], is_old: bool) -> Result<()> {
        let mut sorts = Vec::new();
        for declaration in group {
            let name = declaration.name.symbol()?;
            let parameters = self.placeholders(declaration.parameters.len())?;
            let data = Datatype { name: name.to_owned(), parameters, ..Datatype::default() };
            let sort = self.terms.declare_datatype(data);
            self.declare_generic(name, sort).map_err(|error| declaration.name.blame(error))?;
            sorts.push(sort);
        }
        self.declaring = true;
        for (position, (declaration, &sort)) in group.iter().zip(&sorts).enumerate() {
            if !is_old || position == 0 {
                self.name_placeholders(&declaration.parameters)?;
            }
            if is_old && position == 0 {
                for (other, &sort) in group.iter().zip(&sorts) {
                    self.local_sorts.insert(other.name.symbol()?, sort);
                }
            }
            for &constructor in &declaration.constructors {
                self.declare_constructor(sort, constructor)?;
            }
        }
        self.declaring = false;
        self.fill_instances()?;
        self.check_recursion(group, &sorts)
    }

    fn declare_constructor(&mut self, sort: SortId, sexp: Sexp<'a>) -> Result<()> {
        let members = sexp.members();
        let (name, selectors) = members.split_first().unwrap_or((&sexp, &[]));
        let mut constructor = Constructor { name: name.symbol()?.to_owned(), fields: Vec::new() };
        let number = constructors(self.terms, sort).len() as u32;
        let mut bindings = vec![(*name, Binding::Constructor(sort, number))];
        for (position, selector) in selectors.iter().enumerate() {
            let [name, field] = selector.parts("`(selector sort)`")?;
            let of = self.sort(field)?;
            let of = self.element(of).map_err(|error| field.blame(error))?;
            constructor.fields.push(Field { name: name.symbol()?.to_owned(), sort: of });
            bindings.push((name, Binding::Selector(sort, number, position as u32)));
        }
        if let Some(data) = self.terms.datatype_mut(sort) {
            data.constructors.push(constructor);
        }
        bindings.into_iter().try_for_each(|(name, binding)| {
            self.introduce(name.symbol()?, binding).map_err(|error| name.blame(error))
        })
    }

    /// Each new datatype must have a finite value, and none may hold a collection of itself, other
    /// than a sequence, or an array with such cells.
    fn check_recursion(&self, group: &[Declaration], sorts: &[SortId]) -> Result<()> {
        let terms = &*self.terms;
        let Some(&oldest) = sorts.first() else { return Ok(()) };
        // A sort made before the group cannot mention it.
        let inside = |sort: SortId| {
            let fields = constructors(terms, sort).iter().flat_map(|c| &c.fields);
            let parts = match terms.datatype(sort) {
                Some(_) => fields.map(|field| field.sort).collect(),
                None if terms.sort_arguments(sort).is_empty() => sort_parts(terms, sort),
                None => Vec::new(),
            };
            parts.into_iter().filter(move |&part| part >= oldest)
        };
        let reach = |from: &mut dyn Iterator<Item = SortId>| {
            let (mut reached, mut next) = (from.collect::<OrderedSet<_>>(), 0);
            while let Some(&sort) = reached.get_index(next) {
                reached.extend(inside(sort));
                next += 1;
            }
            reached
        };
        let (mut empty, others): (Vec<SortId>, Vec<SortId>) =
            reach(&mut sorts.iter().copied()).iter().partition(|&&s| terms.datatype(s).is_some());
        let is_cycle = |&&sort: &&SortId| match terms.kind(sort) {
            SortKind::Seq(_) => false,
            SortKind::Array(index, _) => reach(&mut [index].into_iter()).contains(&sort),
            _ => reach(&mut inside(sort)).contains(&sort),
        };
        // An array is never empty.
        let held = |sort: SortId| {
            let cell = |&own: &SortId| match terms.kind(own) {
                SortKind::Array(_, cell) => Some(cell),
                _ => None,
            };
            std::iter::successors(Some(sort), cell).last().unwrap_or(sort)
        };
        if let Some(&nest) = others.iter().find(is_cycle) {
            let what = format!("a datatype that is recursive through {}", brief_sort(terms, nest));
            return Err(group[0].name.blame(Error::unsupported(what)));
        }
        let mut lacking: Set<SortId> = empty.iter().copied().collect();
        loop {
            let before = empty.len();
            empty.retain(|&sort| {
                let usable =
                    |c: &Constructor| c.fields.iter().all(|f| !lacking.contains(&held(f.sort)));
                !(constructors(terms, sort).iter().any(usable) && lacking.remove(&sort))
            });
            if empty.len() == before {
                break;
            }
            empty.reverse();
        }
        match group.iter().zip(sorts).find(|(_, sort)| lacking.contains(sort)) {
            Some((Declaration { name, .. }, _)) => {
                let message = format!("the datatype {} has no finite value", cite(name.text()));
                Err(name.error(ErrorKind::Sort, message))
            }
            None => Ok(()),
        }
    }

    pub(super) fn construct(
        &mut self,
        name: &str,
        (generic, number): (SortId, u32),
        args: &[TermId],
        wanted: Option<SortId>,
    ) -> Result<TermId> {
        let (mut sort, placeholders) = (generic, sort_parts(self.terms, generic));
        let fields = field_sorts(self.terms, generic, number);
        if let Some(wanted) = wanted.filter(|&wanted| self.names.generic(wanted) == generic) {
            sort = wanted;
        } else if !placeholders.is_empty() && fields.len() == args.len() {
            // Integers come last, since they can also stand for reals.
            let mut pairs: Vec<_> = fields.iter().zip(args).collect();
            pairs.sort_by_key(|&(_, &arg)| self.terms.sort(arg) == SortId::INT);
            let mut found = Map::default();
            for (&field, &arg) in pairs {
                self.infer(field, self.terms.sort(arg), &mut found);
            }
            let parts = placeholders.iter().map(|placeholder| {
                self.element(*found.get(placeholder).ok_or_else(|| Error::needs_sort(name))?)
            });
            sort = self.instantiate(generic, &parts.collect::<Result<Vec<_>>>()?)?;
            self.fill_instances()?;
        }
        let args = self.fit(name, &field_sorts(self.terms, sort, number), args)?;
        Ok(self.terms.make(Op::Construct(number), &args, sort))
    }

    /// Checks that the first of `count` arguments is of an instance of the datatype.
    pub(super) fn instance_of(
        &self,
        name: &str,
        generic: SortId,
        args: &[TermId],
        count: usize,
    ) -> Result<TermId> {
        let mismatch = match args {
            _ if args.len() != count => Mismatch::Arity(count, Some(count)),
            &[of, ..] if self.names.generic(self.terms.sort(of)) == generic => return Ok(of),
            _ => Mismatch::Sort(0, generic),
        };
        Err(self.mismatch(name, args, mismatch))
    }

    pub(super) fn field(&mut self, of: TermId, constructor: u32, field: u32) -> TermId {
        let fields = &constructors(self.terms, self.terms.sort(of))[constructor as usize].fields;
        self.terms.make(Op::Field(constructor, field), &[of], fields[field as usize].sort)
    }

    /// `args[0]` with one field replaced by `args[1]`; unchanged if it has another constructor.
    pub(super) fn update(
        &mut self,
        name: &str,
        (constructor, field): (u32, u32),
        args: &[TermId],
    ) -> Result<TermId> {
        let (of, sort) = (args[0], self.terms.sort(args[0]));
        let sorts = field_sorts(self.terms, sort, constructor);
        let value = self.fit(name, &[sort, sorts[field as usize]], args)?[1];
        let kept = |at| if at == field { value } else { self.field(of, constructor, at) };
        let fields: Vec<TermId> = (0..sorts.len() as u32).map(kept).collect();
        let updated = self.terms.make(Op::Construct(constructor), &fields, sort);
        if constructors(self.terms, sort).len() == 1 {
            return Ok(updated);
        }
        let test = self.terms.make(Op::Is(constructor), &[of], SortId::BOOL);
        Ok(self.terms.make(Op::Ite, &[test, updated, of], sort))
    }

    /// The number of the constructor of `sort` that has this name.
    pub(super) fn constructor_of(&self, sort: SortId, name: &str) -> Option<u32> {
        let generic = self.names.generic(sort);
        let number = self.names.meanings(name).find_map(|binding| match binding {
            Binding::Constructor(of, number) if of == generic => Some(number),
            _ => None,
        });
        let is_built_in = self.is_tuple(sort) || self.is_nullable(sort) || self.is_list(sort);
        let own = || constructors(self.terms, sort).iter().position(|known| known.name == name);
        number.or_else(|| is_built_in.then(own).flatten().map(|number| number as u32))
    }

    pub(super) fn match_form(&mut self, sexp: Sexp<'a>) -> Result<TermId> {
        let [_, subject, cases] = sexp.parts("`(match term ((pattern term) ...))`")?;
        let of = self.term(subject)?;
        let sort = self.terms.sort(of);
        if self.terms.datatype(sort).is_none() {
            let message = format!("expected a datatype, found {}", brief_sort(self.terms, sort));
            return Err(subject.error(ErrorKind::Sort, message));
        }
        let (mut arms, mut covered) = (Vec::new(), Set::default());
        for case in cases.list("a list of cases")? {
            let [pattern, body] = case.parts("`(pattern term)`")?;
            let members = pattern.members();
            let (head, variables) = members.split_first().unwrap_or((&pattern, &[]));
            let number = self.constructor_of(sort, head.symbol()?);
            let bindings = match number {
                Some(n) if field_sorts(self.terms, sort, n).len() == variables.len() => {
                    let fields = variables.iter().zip(0..);
                    fields.map(|(&name, at)| (name, self.field(of, n, at))).collect()
                }
                None if members.is_empty() => vec![(pattern, of)],
                _ => return Err(pattern.expected("a constructor with a name for each field")),
            };
            covered.insert(number);
            arms.push((number, body, self.with_locals(&bindings, |this| this.term(body))?));
        }
        let mut all = constructors(self.terms, sort).iter().zip(0..);
        let missing = all.find(|&(_, n)| !covered.contains(&None) && !covered.contains(&Some(n)));
        if let Some((constructor, _)) = missing {
            let message = format!("`match` has no case for {}", cite(&constructor.name));
            return Err(cases.error(ErrorKind::Sort, message));
        }
        let (_, _, mut result) = arms.pop().ok_or_else(|| cases.expected("at least one case"))?;
        for (number, body, value) in arms.into_iter().rev() {
            let test = |n| self.terms.make(Op::Is(n), &[of], SortId::BOOL);
            let args = [number.map_or(TermId::TRUE, test), value, result];
            result = self.terms.apply(Op::Ite, Family::Any, &args).map_err(|_| {
                body.error(ErrorKind::Sort, "the cases of `match` differ in sort, or are RegLan")
            })?;
        }
        Ok(result)
    }
}
