//! Handles on Z3's C interface. The `z3` crate's safe layer panics on a Z3 error and ties every term
//! to one thread, so we call its `z3-sys` and turn each error into a `Reason`.
//!
//! Every call is sound under two rules, which `Linked` keeps: one thread at a time uses a context, and
//! whatever was made in a context is dropped before it.

use std::ffi::{CStr, CString, c_uint};
use std::ptr::NonNull;

use dashu_int::ops::BitTest;
use smallvec::SmallVec;
use z3_sys::{
    AstKind, DeclKind, ErrorCode, Z3_ast, Z3_context, Z3_func_decl, Z3_sort, Z3_string, Z3_symbol,
};

use crate::budget::{Reason, spend_at_once};
use crate::engine::failure;
use crate::term::{Int, Rational};

/// Calls a function of Z3, which must have been loaded. It needs an `unsafe` block.
#[cfg(loads_z3)]
macro_rules! invoke {
    (@inferred $argument:expr) => { _ };
    ($module:ident::$function:ident($($argument:expr),*)) => {{
        static ADDRESS: std::sync::OnceLock<usize> = std::sync::OnceLock::new();
        let address = ADDRESS.get_or_init(|| super::library::address(stringify!($function)) as usize);
        let declared = || -> unsafe extern "C" fn($(invoke!(@inferred $argument)),*) -> _ {
            $module::$function
        };
        super::library::typed_like(declared, *address as *mut _)($($argument),*)
    }};
}

#[cfg(not(loads_z3))]
macro_rules! invoke {
    ($module:ident::$function:ident($($argument:expr),*)) => { $module::$function($($argument),*) };
}

/// Calls a Z3 function with the context as its first argument.
macro_rules! call {
    ($z3:expr, $function:ident($($argument:expr),* $(,)?)) => {
        // SAFETY: see the rules at the top of `api.rs`.
        unsafe { invoke!(z3_sys::$function($z3.context $(, $argument)*)) }
    };
}

/// As `call!`, for a function that gives a handle or fails.
macro_rules! get {
    ($z3:expr, $($call:tt)*) => { call!($z3, $($call)*).ok_or_else(|| $z3.error()) };
}

/// As `get!`, for a term, sort or declaration, which it keeps alive.
macro_rules! make {
    ($z3:expr, $($call:tt)*) => { get!($z3, $($call)*).map(|raw| $z3.hold(raw)) };
}

unsafe extern "C" {
    /// The numbering of the later kinds differs between versions, so it must not be read as an enum.
    fn Z3_get_decl_kind(context: Z3_context, declaration: Z3_func_decl) -> c_uint;
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Z3 {
    pub context: Z3_context,
}

/// Deletes its context when dropped.
pub struct Owner(pub Z3);

impl Owner {
    pub fn new() -> Result<Owner, Reason> {
        super::library::load()?;
        // SAFETY: these need no context; the configuration is not used after its deletion.
        let context = unsafe {
            super::settings::GLOBAL.into_iter().for_each(|(name, value)| set_global(name, value));
            invoke!(z3_sys::Z3_mk_config()).and_then(|config| {
                let context = invoke!(z3_sys::Z3_mk_context_rc(config));
                invoke!(z3_sys::Z3_del_config(config));
                context
            })
        };
        let z3 = Z3 { context: context.ok_or_else(|| failure("Z3 could not start"))? };
        // The default handler ends the process.
        call!(z3, Z3_set_error_handler(None));
        Ok(Owner(z3))
    }
}

impl Drop for Owner {
    fn drop(&mut self) {
        call!(self.0, Z3_del_context());
    }
}

/// A counted reference to a term, sort or declaration. Z3 interns all three, so `==` is structural.
#[derive(PartialEq, Eq, Hash)]
pub struct Ast {
    z3: Z3,
    pub raw: Z3_ast,
}

impl Clone for Ast {
    fn clone(&self) -> Ast {
        self.z3.hold(self.raw)
    }
}

impl Drop for Ast {
    fn drop(&mut self) {
        call!(self.z3, Z3_dec_ref(self.raw));
    }
}

pub type Raws = SmallVec<[Z3_ast; 4]>;

pub fn raws(asts: &[Ast]) -> Raws {
    asts.iter().map(|ast| ast.raw).collect()
}

impl Ast {
    pub fn as_sort(&self) -> Z3_sort {
        self.raw.cast()
    }

    pub fn as_declaration(&self) -> Z3_func_decl {
        self.raw.cast()
    }

    pub fn kind(&self) -> AstKind {
        call!(self.z3, Z3_get_ast_kind(self.raw))
    }

    pub fn sort(&self) -> Result<Ast, Reason> {
        make!(self.z3, Z3_get_sort(self.raw))
    }

    /// The function at the root of an application or numeral.
    pub fn head(&self) -> Option<Z3_func_decl> {
        let is_application = matches!(self.kind(), AstKind::App | AstKind::Numeral);
        is_application.then(|| call!(self.z3, Z3_get_app_decl(self.raw.cast()))).flatten()
    }

    /// Only for the Boolean, arithmetic, array and constructor kinds, whose numbers are stable.
    pub fn is(&self, kind: DeclKind) -> bool {
        // SAFETY: see the rules at the top of this file.
        let number =
            |head: Z3_func_decl| unsafe { invoke!(self::Z3_get_decl_kind(self.z3.context, head)) };
        self.head().is_some_and(|head| number(head) == kind as u32)
    }

    /// Empty for anything but an application.
    pub fn arguments(&self) -> Vec<Ast> {
        let (z3, application) = (self.z3, self.raw.cast());
        let count = self.head().map_or(0, |_| call!(z3, Z3_get_app_num_args(application)));
        (0..count).filter_map(|n| make!(z3, Z3_get_app_arg(application, n)).ok()).collect()
    }

    /// Whether this is an element of an uninterpreted sort. Z3 tells them from constants only by
    /// their parameters, a number and the sort.
    pub fn is_element(&self) -> bool {
        self.head().is_some_and(|head| {
            call!(self.z3, Z3_get_decl_num_parameters(head)) == 2
                && call!(self.z3, Z3_get_range(head)).is_some_and(|sort| {
                    call!(self.z3, Z3_get_sort_kind(sort)) == z3_sys::SortKind::Uninterpreted
                })
                && call!(self.z3, Z3_get_arity(head)) == 0
        })
    }

    pub fn boolean(&self) -> Option<bool> {
        match call!(self.z3, Z3_get_bool_value(self.raw)) {
            z3_sys::Z3_L_UNDEF => None,
            value => Some(value == z3_sys::Z3_L_TRUE),
        }
    }

    pub fn integer(&self) -> Option<Int> {
        let mut small = 0;
        if self.kind() != AstKind::Numeral {
            None
        } else if call!(self.z3, Z3_get_numeral_int64(self.raw, &mut small)) {
            Some(small.into())
        } else {
            self.digits().parse().ok()
        }
    }

    pub fn rational(&self) -> Option<Rational> {
        (self.kind() == AstKind::Numeral).then(|| self.digits().parse().ok()).flatten()
    }

    fn digits(&self) -> String {
        text(call!(self.z3, Z3_get_numeral_string(self.raw)))
    }
}

pub fn text(string: Z3_string) -> String {
    if string.is_null() {
        return String::new();
    }
    // SAFETY: Z3's strings end in a zero and last until its next call.
    unsafe { CStr::from_ptr(string) }.to_string_lossy().into_owned()
}

/// The major, minor and build number of the library that was loaded.
pub fn version() -> (u32, u32, u32) {
    let (mut major, mut minor, mut build, mut revision) = (0, 0, 0, 0);
    if super::library::load().is_err() {
        return (major, minor, build);
    }
    // SAFETY: it only writes the four numbers.
    unsafe { invoke!(z3_sys::Z3_get_version(&mut major, &mut minor, &mut build, &mut revision)) };
    (major, minor, build)
}

/// By all contexts together.
pub fn allocated_bytes() -> u64 {
    // SAFETY: it reads one counter.
    unsafe { invoke!(z3_sys::Z3_get_estimated_alloc_size()) }
}

/// Sets a parameter for the whole process. Z3 ignores a name or value that it does not know.
pub fn set_global(name: &CStr, value: &CStr) {
    // SAFETY: it copies both strings, under a lock of its own.
    unsafe { invoke!(z3_sys::Z3_global_param_set(name.as_ptr(), value.as_ptr())) };
}

pub fn global(name: &CStr) -> Option<CString> {
    let mut value = std::ptr::null();
    // SAFETY: it only writes the pointer.
    unsafe { invoke!(z3_sys::Z3_global_param_get(name.as_ptr(), &mut value)) }
        .then(|| c_string(text(value)))
}

pub fn c_string(text: impl ToString) -> CString {
    CString::new(text.to_string()).unwrap_or_default()
}

impl Z3 {
    /// The cause of the call that has just failed.
    pub fn error(self) -> Reason {
        match call!(self, Z3_get_error_code()) {
            ErrorCode::MemoutFail => Reason::Memory,
            code => failure(format!("Z3: {}", text(call!(self, Z3_get_error_msg(code))))),
        }
    }

    /// Whether the latest call succeeded.
    pub fn status(self) -> Result<(), Reason> {
        if call!(self, Z3_get_error_code()) == ErrorCode::Ok { Ok(()) } else { Err(self.error()) }
    }

    pub fn hold<T>(self, raw: NonNull<T>) -> Ast {
        call!(self, Z3_inc_ref(raw.cast()));
        Ast { z3: self, raw: raw.cast() }
    }

    pub fn name(self, name: &CStr) -> Result<Z3_symbol, Reason> {
        get!(self, Z3_mk_string_symbol(name.as_ptr()))
    }

    pub fn numeral(self, value: &Int, sort: Z3_sort) -> Result<Ast, Reason> {
        match i64::try_from(value) {
            Ok(small) => make!(self, Z3_mk_int64(small, sort)),
            Err(_) => self.long_numeral(value, value.bit_len(), sort),
        }
    }

    /// Z3 takes quadratic time over the digits of a number with so many bits.
    pub fn long_numeral(
        self,
        value: impl ToString,
        bits: usize,
        sort: Z3_sort,
    ) -> Result<Ast, Reason> {
        spend_at_once((bits / 32).saturating_pow(2));
        make!(self, Z3_mk_numeral(c_string(value).as_ptr(), sort))
    }

    pub fn apply(self, function: Z3_func_decl, arguments: &[Z3_ast]) -> Result<Ast, Reason> {
        make!(self, Z3_mk_app(function, arguments.len() as u32, arguments.as_ptr()))
    }

    pub fn fresh_constant(self, sort: Z3_sort) -> Result<Ast, Reason> {
        make!(self, Z3_mk_fresh_const(c"x".as_ptr(), sort))
    }

    /// Takes over a vector that Z3 has just returned.
    pub fn elements(self, vector: z3_sys::Z3_ast_vector) -> Result<Vec<Ast>, Reason> {
        call!(self, Z3_ast_vector_inc_ref(vector));
        let size = call!(self, Z3_ast_vector_size(vector));
        let elements = (0..size).map(|n| make!(self, Z3_ast_vector_get(vector, n))).collect();
        call!(self, Z3_ast_vector_dec_ref(vector));
        elements
    }
}
