//! Our sorts as Z3's. They are made once for the life of a context.

use z3_sys::{Z3_constructor, Z3_constructor_list, Z3_func_decl, Z3_sort, Z3_symbol};

use super::api::{Ast, Z3, c_string};
use crate::budget::{Reason, unguarded};
use crate::engine::{Mode, failure};
use crate::term::{Map, OrderedSet, SortId, SortKind, Terms, deep};

/// Z3 measures a datatype by writing out all its fields, and cannot be stopped.
const MOST_FIELDS: u64 = 1 << 20;

/// How many fields a sort has with those of its fields. `None` if it is recursive, which Z3 sees at once.
fn written_out(terms: &Terms, sort: SortId, known: &mut Map<SortId, Option<u64>>) -> Option<u64> {
    if let Some(&count) = known.get(&sort) {
        return count;
    }
    known.insert(sort, None);
    let constructors = terms.datatype(sort).into_iter().flat_map(|data| &data.constructors);
    let count = constructors.flat_map(|each| &each.fields).try_fold(0_u64, |sum, field| {
        Some(sum.saturating_add(deep(|| written_out(terms, field.sort, known))?).saturating_add(1))
    });
    known.insert(sort, count);
    count
}

pub struct Sorts {
    z3: Z3,
    pub mode: Mode,
    made: Map<SortId, Ast>,
    constructors: Map<SortId, Vec<Constructor>>,
}

pub struct Constructor {
    pub function: Ast,
    pub test: Ast,
    pub fields: Vec<Ast>,
}

/// Z3's descriptions of datatypes on their way to being declared.
struct Drafts {
    z3: Z3,
    constructors: Vec<Z3_constructor>,
    lists: Vec<Z3_constructor_list>,
}

impl Drop for Drafts {
    fn drop(&mut self) {
        self.lists.iter().for_each(|&list| call!(self.z3, Z3_del_constructor_list(list)));
        self.constructors.iter().for_each(|&draft| call!(self.z3, Z3_del_constructor(draft)));
    }
}

impl Sorts {
    pub fn new(z3: Z3, mode: Mode) -> Sorts {
        Sorts { z3, mode, made: Map::default(), constructors: Map::default() }
    }

    pub fn get(&mut self, terms: &Terms, sort: SortId) -> Result<Z3_sort, Reason> {
        if let Some(made) = self.made.get(&sort) {
            return Ok(made.as_sort());
        }
        let z3 = self.z3;
        let made = match terms.kind(sort) {
            SortKind::Bool => make!(z3, Z3_mk_bool_sort()),
            SortKind::Int => make!(z3, Z3_mk_int_sort()),
            SortKind::Real => make!(z3, Z3_mk_real_sort()),
            SortKind::BitVec(width) => make!(z3, Z3_mk_bv_sort(width)),
            SortKind::Datatype(_) => {
                self.declare_datatypes(terms, sort)?;
                return self.get(terms, sort);
            }
            SortKind::Array(index, cell) if !self.mode.hides(terms, sort) => {
                let index = deep(|| self.get(terms, index))?;
                let cell = deep(|| self.get(terms, cell))?;
                make!(z3, Z3_mk_array_sort(index, cell))
            }
            _ => make!(z3, Z3_mk_uninterpreted_sort(self.name(sort, "")?)),
        }?;
        Ok(self.made.entry(sort).or_insert(made).as_sort())
    }

    pub fn original(&self, made: &Ast) -> Option<SortId> {
        self.made.iter().find_map(|(&sort, candidate)| (candidate == made).then_some(sort))
    }

    /// Empty for a sort that is no datatype.
    pub fn constructors(&mut self, terms: &Terms, sort: SortId) -> Result<&[Constructor], Reason> {
        self.get(terms, sort)?;
        Ok(self.constructors.get(&sort).map_or(&[], Vec::as_slice))
    }

    pub fn constructor(
        &mut self,
        terms: &Terms,
        sort: SortId,
        number: u32,
    ) -> Result<&Constructor, Reason> {
        let all = self.constructors(terms, sort)?;
        all.get(number as usize).ok_or_else(|| failure("a datatype lacks a constructor"))
    }

    /// The number of the constructor that is this function.
    pub fn find_constructor(
        &mut self,
        terms: &Terms,
        sort: SortId,
        function: Option<Z3_func_decl>,
    ) -> Result<Option<usize>, Reason> {
        let mut all = self.constructors(terms, sort)?.iter();
        Ok(all.position(|constructor| Some(constructor.function.as_declaration()) == function))
    }

    /// A datatype that holds arrays differs between modes, so the name tells the mode too.
    fn name(&self, sort: SortId, part: &str) -> Result<Z3_symbol, Reason> {
        let letter = ['G', 'A', 'M'][self.mode as usize];
        self.z3.name(&c_string(format_args!("{letter}{}{part}", sort.index())))
    }

    /// Declares `root` together with every new datatype that it reaches, as they may be mutual.
    fn declare_datatypes(&mut self, terms: &Terms, root: SortId) -> Result<(), Reason> {
        let group = self.mode.datatypes_within(terms, root, |sort| self.made.contains_key(&sort));
        let mut known = Map::default();
        if group.iter().any(|&sort| written_out(terms, sort, &mut known) > Some(MOST_FIELDS)) {
            return Err(Reason::Limit(format!(
                "a datatype has more than {MOST_FIELDS} nested fields"
            )));
        }
        let declared = unguarded(|| self.declare_group(terms, &group));
        if declared.is_err() {
            // Array sorts over the forward references go too.
            let kept = |sort: &SortId| {
                !group.contains(sort) && !matches!(terms.kind(*sort), SortKind::Array(..))
            };
            self.made.retain(|sort, _| kept(sort));
        }
        declared
    }

    fn declare_group(&mut self, terms: &Terms, group: &OrderedSet<SortId>) -> Result<(), Reason> {
        let z3 = self.z3;
        let names = group.iter().map(|&sort| self.name(sort, "")).collect::<Result<Vec<_>, _>>()?;
        for (&sort, &name) in group.iter().zip(&names) {
            self.made.insert(sort, make!(z3, Z3_mk_datatype_sort(name, 0, std::ptr::null()))?);
        }
        let mut drafts = Drafts { z3, constructors: Vec::new(), lists: Vec::new() };
        for &sort in group {
            self.draft(terms, sort, &mut drafts)?;
        }
        let mut sorts: Vec<Z3_sort> = group.iter().map(|sort| self.made[sort].as_sort()).collect();
        let (count, lists) = (names.len() as u32, drafts.lists.as_mut_ptr());
        call!(z3, Z3_mk_datatypes(count, names.as_ptr(), sorts.as_mut_ptr(), lists));
        z3.status()?;
        for &sort in group {
            let made = self.made[&sort].as_sort();
            let constructor = |n| {
                let function = make!(z3, Z3_get_datatype_sort_constructor(made, n))?;
                let test = make!(z3, Z3_get_datatype_sort_recognizer(made, n))?;
                let fields = (0..call!(z3, Z3_get_arity(function.as_declaration())))
                    .map(|field| {
                        make!(z3, Z3_get_datatype_sort_constructor_accessor(made, n, field))
                    })
                    .collect::<Result<_, _>>()?;
                Ok(Constructor { function, test, fields })
            };
            let count = call!(z3, Z3_get_datatype_sort_num_constructors(made));
            self.constructors.insert(sort, (0..count).map(constructor).collect::<Result<_, _>>()?);
        }
        Ok(())
    }

    fn draft(&mut self, terms: &Terms, sort: SortId, drafts: &mut Drafts) -> Result<(), Reason> {
        let (z3, first) = (self.z3, drafts.constructors.len());
        let constructors = terms.datatype(sort).into_iter().flat_map(|data| &data.constructors);
        for (number, constructor) in constructors.enumerate() {
            let (mut names, mut sorts) = (Vec::new(), Vec::new());
            for (position, field) in constructor.fields.iter().enumerate() {
                names.push(self.name(sort, &format!("c{number}f{position}"))?);
                sorts.push(Some(self.get(terms, field.sort)?));
            }
            let name = self.name(sort, &format!("c{number}"))?;
            let test = self.name(sort, &format!("is{number}"))?;
            let mut unused = vec![0; names.len()];
            let (count, names, sorts) = (names.len() as u32, names.as_ptr(), sorts.as_ptr());
            let draft =
                get!(z3, Z3_mk_constructor(name, test, count, names, sorts, unused.as_mut_ptr()))?;
            drafts.constructors.push(draft);
        }
        let own = &drafts.constructors[first..];
        drafts.lists.push(get!(z3, Z3_mk_constructor_list(own.len() as u32, own.as_ptr()))?);
        Ok(())
    }
}
