//! Finds Z3 when it is first needed. The dynamic linker knows only fixed places, and fails with a
//! message that helps nobody; so on Linux each function is looked up here, in a library that may lie
//! beside the program.

#[cfg(loads_z3)]
pub use loaded::{address, load, typed_like};

/// Z3 has been linked in.
#[cfg(not(loads_z3))]
pub fn load() -> Result<(), crate::budget::Reason> {
    Ok(())
}

#[cfg(loads_z3)]
mod loaded {
    use std::ffi::{CStr, CString, OsStr, c_void};
    use std::os::unix::ffi::OsStrExt;
    use std::path::{Path, PathBuf};
    use std::ptr::NonNull;
    use std::sync::OnceLock;

    use crate::budget::Reason;
    use crate::engine::failure;

    const FILE: &str = "libz3.so";
    const OLDEST: [u32; 3] = [4, 13, 3];
    const MISSING: &str = "the Z3 library was not found. Put libz3.so, version 4.13.3 or later, beside \
        this program, or name its folder in SATCHEL_Z3_DIR. `pip install z3-solver` brings one, in z3/lib";

    #[derive(Clone, Copy)]
    struct Library(NonNull<c_void>);

    // SAFETY: the handle is never closed, and `dlsym` may be called from any thread.
    unsafe impl Send for Library {}
    // SAFETY: as above.
    unsafe impl Sync for Library {}

    static LIBRARY: OnceLock<Result<Library, String>> = OnceLock::new();

    /// It must have succeeded before any function of Z3 is called.
    pub fn load() -> Result<(), Reason> {
        LIBRARY.get_or_init(search).as_ref().map(drop).map_err(failure)
    }

    /// Every function that we call is in the oldest version that `load` accepts.
    pub fn address(name: &str) -> *mut c_void {
        let library = LIBRARY.get().and_then(|library| library.as_ref().ok());
        let found = library.and_then(|library| library.symbol(name));
        found.unwrap_or_else(|| unreachable!("Z3 is not loaded, or lacks {name}")).as_ptr()
    }

    /// The function at `address`, with the type that `declared` returns. That is never called, so the
    /// linker is never asked for what it names.
    ///
    /// # Safety
    /// `F` must be the type of a pointer to that function.
    pub unsafe fn typed_like<F: Copy>(_declared: impl FnOnce() -> F, address: *mut c_void) -> F {
        // SAFETY: by the caller's promise.
        unsafe { std::mem::transmute_copy(&address) }
    }

    fn search() -> Result<Library, String> {
        let mut refusal = None;
        let mut open = |path: &Path| {
            let tried = (path.exists() || path.is_relative()).then(|| Library::open(path))?;
            let note = |why: &String| _ = refusal.get_or_insert(why.clone());
            if path.is_absolute() { tried.inspect_err(note).ok() } else { tried.ok() }
        };
        let named = std::env::var_os("SATCHEL_Z3_DIR").filter(|folder| !folder.is_empty());
        let named = named.and_then(|folder| std::path::absolute(folder).ok());
        let named = named.iter().flat_map(|root| ["", "lib", "lib64", "bin"].map(|p| root.join(p)));
        let folders = named.chain(own_folder().into_iter().flat_map(|folder| nearby(&folder)));
        let rest = [env!("SATCHEL_BUILT_WITH_Z3"), FILE].map(PathBuf::from);
        let found =
            folders.map(|folder| folder.join(FILE)).chain(rest).find_map(|path| open(&path));
        found.ok_or_else(|| refusal.map_or(MISSING.to_owned(), |why| format!("{MISSING}. {why}")))
    }

    /// Of the file that holds this code: the program, or a module that Python has loaded.
    fn own_folder() -> Option<PathBuf> {
        let holder = |address: *const c_void| {
            // SAFETY: all of its fields are pointers, and `dladdr` only fills them in.
            let mut found: libc::Dl_info = unsafe { std::mem::zeroed() };
            // SAFETY: as above.
            (unsafe { libc::dladdr(address, &mut found) } != 0).then_some(found)
        };
        // SAFETY: it has no precondition.
        let program = holder(unsafe { libc::getauxval(libc::AT_PHDR) } as *const c_void);
        let file = match holder(own_folder as *const c_void) {
            Some(own) if program.is_some_and(|program| program.dli_fbase != own.dli_fbase) => {
                // SAFETY: the name ends in a zero, and lasts as long as this code is loaded.
                let name = unsafe { CStr::from_ptr(own.dli_fname) };
                std::path::absolute(OsStr::from_bytes(name.to_bytes())).ok()?
            }
            _ => std::env::current_exe().ok()?,
        };
        Some(file.parent()?.to_owned())
    }

    /// The folder itself, and where pip puts `z3-solver` when it puts us there.
    fn nearby(folder: &Path) -> Vec<PathBuf> {
        let mut folders = vec![folder.to_owned()];
        let Some(parent) = folder.parent() else { return folders };
        let entries = parent.join("lib").read_dir().into_iter().flatten().flatten();
        let pythons = entries.filter(|entry| entry.file_name().as_bytes().starts_with(b"python3"));
        let sites = pythons.flat_map(|each| {
            ["site", "dist"].map(|kind| each.path().join(format!("{kind}-packages")))
        });
        // Only an installation with our package in it: another may have any version of Z3.
        let ours = [parent.to_owned()].into_iter().chain(sites);
        let ours = ours.filter(|site| site.join("satchel/py.typed").exists());
        folders.extend(ours.map(|site| site.join("z3/lib")));
        folders
    }

    impl Library {
        fn open(path: &Path) -> Result<Library, String> {
            let name = CString::new(path.as_os_str().as_bytes()).map_err(|why| why.to_string())?;
            // SAFETY: loading Z3 runs its initialisers, as linking it would.
            let handle = unsafe { libc::dlopen(name.as_ptr(), libc::RTLD_LAZY | libc::RTLD_LOCAL) };
            // SAFETY: after a failure, `dlerror` gives a string or null.
            let failed = || super::super::api::text(unsafe { libc::dlerror() });
            let library = Library(NonNull::new(handle).ok_or_else(failed)?);
            match library.version() {
                Some(version) if version >= OLDEST => Ok(library),
                _ => Err(format!("{} is older, or is not Z3", path.display())),
            }
        }

        fn symbol(self, name: &str) -> Option<NonNull<c_void>> {
            let name = CString::new(name).ok()?;
            // SAFETY: the handle is open.
            NonNull::new(unsafe { libc::dlsym(self.0.as_ptr(), name.as_ptr()) })
        }

        fn version(self) -> Option<[u32; 3]> {
            type GetVersion = unsafe extern "C" fn(&mut u32, &mut u32, &mut u32, &mut u32);
            let [mut major, mut minor, mut build, mut revision] = [0; 4];
            // SAFETY: the function has had this type in every version, and only writes the numbers.
            unsafe {
                let get: GetVersion = std::mem::transmute(self.symbol("Z3_get_version")?.as_ptr());
                get(&mut major, &mut minor, &mut build, &mut revision);
            }
            Some([major, minor, build])
        }
    }
}
