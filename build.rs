//! Provides Z3, so that `cargo run`, `cargo test` and `cargo install` need no earlier step. In order:
//! the Z3 that `SATCHEL_Z3_DIR` names, a recent system Z3, or the library in a pinned PyPI wheel.
//!
//! On Linux the library is loaded at run time, and this only records where it was. Elsewhere it is
//! linked. Cargo does not hand an rpath on to the crates that depend on this one, so there the fetched
//! library is linked by its absolute path, which the linker records in every program that uses it.

use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::{env, fs};

const OLDEST: [u32; 3] = [4, 13, 3];
const WHEEL_VERSION: &str = "5.5.0.0";
/// SHA-256 of the wheels for Linux and macOS, each on x86-64 and ARM64.
const WHEEL_HASHES: [&str; 4] = [
    "fd14a8733748c4e5a6f8aa458ab592753436c97ee0900a17bcfd6f618bc7d060",
    "c5b8e9128dc835a341ab603541e8439af2c8643ee90900f77dc37e8edd6442f4",
    "a48f023c77cbd15a9b1a91289e72a4cf186670478a06434e1bc77c98c76b2374",
    "e891d3a0e31f5899d3beed8345b4565787cb59d9e2bb205ec86a776674096e89",
];

type Fallible<T = ()> = Result<T, Box<dyn std::error::Error>>;

fn main() -> ExitCode {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(loads_z3)");
    let Err(cause) = provide() else { return ExitCode::SUCCESS };
    let [major, minor, patch] = OLDEST;
    eprintln!(
        "Satchel needs the Z3 library and could not get it: {cause}\n\n\
         Do one of these, then build again:\n\
         - install Python 3 with pip (Debian: apt install python3-pip), so that the build can \
         fetch z3-solver {WHEEL_VERSION};\n\
         - install Z3 {major}.{minor}.{patch} or later where pkg-config finds it;\n\
         - set SATCHEL_Z3_DIR to the folder that holds such a Z3's library;\n\
         - pass `--features vendored` to compile Z3 (needs CMake and GCC 13)."
    );
    ExitCode::FAILURE
}

fn provide() -> Fallible {
    if env::var_os("CARGO_FEATURE_VENDORED").is_some() || setting("DOCS_RS").is_some() {
        return Ok(());
    }
    let out = PathBuf::from(env::var("OUT_DIR")?);
    let links = out.join("lib");
    if links.exists() {
        fs::remove_dir_all(&links)?;
    }
    fs::create_dir(&links)?;
    println!("cargo::rustc-link-search=native={}", links.display());
    let (named, system) = (setting("SATCHEL_Z3_DIR"), recent_system_z3());
    let folder = match (&named, &system) {
        (Some(root), _) => named_folder(root)?,
        (None, Some(folder)) => folder.clone(),
        (None, None) => fetched_folder()?,
    };
    if target_os() == "linux" {
        load_at_run_time(&folder, &links)
    } else if named.is_some() {
        link_named(&folder, &links)
    } else if system.is_some() {
        // `z3-sys` asks pkg-config too, and links what it finds.
        add_rpath(&folder);
        Ok(())
    } else {
        alias(&folder.join(library_name()), &links.join(library_name()))?;
        link_first(&links)
    }
}

fn load_at_run_time(folder: &Path, links: &Path) -> Fallible {
    println!("cargo::rustc-cfg=loads_z3");
    println!("cargo::rustc-env=SATCHEL_BUILT_WITH_Z3={}", folder.join(library_name()).display());
    // `z3-sys` asks the linker for the library, which has to find something by that name.
    Ok(fs::write(links.join(library_name()), "/* Z3 is loaded at run time. */\n")?)
}

fn setting(name: &str) -> Option<PathBuf> {
    println!("cargo::rerun-if-env-changed={name}");
    env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from)
}

fn target_os() -> String {
    env::var("CARGO_CFG_TARGET_OS").unwrap_or_default()
}

fn library_name() -> &'static str {
    match target_os().as_str() {
        "macos" => "libz3.dylib",
        "windows" => "libz3.lib",
        _ => "libz3.so",
    }
}

fn run(command: &mut Command) -> Fallible<String> {
    let name = command.get_program().to_string_lossy().into_owned();
    let output = command.output().map_err(|error| format!("cannot run {name}: {error}"))?;
    if !output.status.success() {
        let complaint = String::from_utf8_lossy(&output.stderr);
        return Err(format!("{name} failed: {}", complaint.trim()).into());
    }
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}

/// The folder of the system's library, if that is recent enough.
fn recent_system_z3() -> Option<PathBuf> {
    println!("cargo::rerun-if-env-changed=PKG_CONFIG_PATH");
    let program = setting("PKG_CONFIG").unwrap_or_else(|| "pkg-config".into());
    let ask = |question: &str| run(Command::new(&program).args([question, "z3"])).ok();
    let version = ask("--modversion")?;
    let version: Vec<u32> = version.trim().split('.').map_while(|n| n.parse().ok()).collect();
    (version[..] >= OLDEST[..]).then(|| ask("--variable=libdir").unwrap_or_default().trim().into())
}

fn add_rpath(folder: &Path) {
    if target_os() != "windows" && folder.is_absolute() && !folder.starts_with("/usr/lib") {
        println!("cargo::rustc-link-arg=-Wl,-rpath,{}", folder.display());
    }
}

fn named_folder(root: &Path) -> Fallible<PathBuf> {
    let name = library_name();
    let mut folders = ["", "lib", "lib64", "bin"].iter().map(|part| root.join(part));
    let missing = || format!("SATCHEL_Z3_DIR is {}, which holds no {name}", root.display());
    let folder = folders.find(|folder| folder.join(name).exists()).ok_or_else(missing)?;
    Ok(folder.canonicalize()?)
}

fn link_named(folder: &Path, links: &Path) -> Fallible {
    // `cargo run` puts `links` on the loader's path, which serves dependent crates.
    for entry in fs::read_dir(folder)? {
        let file = entry?.file_name();
        if file.to_string_lossy().starts_with("libz3") {
            alias(&folder.join(&file), &links.join(&file))?;
        }
    }
    add_rpath(folder);
    link_first(links)
}

/// `z3-sys` asks for `z3` and may get an older one of the system's. Under a name of its own ours is
/// sure to be found, and it comes first, so the other is left unused.
fn link_first(links: &Path) -> Fallible {
    let name = library_name();
    if target_os() != "windows" {
        alias(&links.join(name), &links.join(name.replace("z3", "satchel_z3")))?;
        println!("cargo::rustc-link-lib=dylib=satchel_z3");
    }
    Ok(())
}

fn alias(original: &Path, link: &Path) -> std::io::Result<()> {
    #[cfg(unix)]
    return std::os::unix::fs::symlink(original, link);
    #[cfg(not(unix))]
    return fs::copy(original, link).map(drop);
}

fn data_folder() -> Fallible<PathBuf> {
    let base = setting("XDG_DATA_HOME")
        .filter(|folder| folder.is_absolute())
        .or_else(|| Some(env::home_dir()?.join(".local/share")))
        .ok_or("neither XDG_DATA_HOME nor HOME is set")?;
    Ok(base.join("satchel"))
}

fn fetched_folder() -> Fallible<PathBuf> {
    let target = env::var("TARGET")?;
    if target != env::var("HOST")? || !matches!(target_os().as_str(), "linux" | "macos") {
        return Err(format!("the pinned wheel does not serve a build for {target} here").into());
    }
    let folder = data_folder()?.join(format!("z3-{WHEEL_VERSION}-{target}"));
    let library = folder.join(library_name());
    if !library.exists() {
        let scratch = folder.join(format!("unpacking-{}", std::process::id()));
        fs::create_dir_all(&scratch)
            .map_err(|error| format!("cannot create {}: {error}", scratch.display()))?;
        // Builds may race here: each renames a whole, equal file into place.
        let outcome = unpack(&scratch, &library).and_then(|file| Ok(fs::rename(file, &library)?));
        fs::remove_dir_all(&scratch)?;
        outcome?;
    }
    // Fetch it again if it is deleted.
    println!("cargo::rerun-if-changed={}", library.display());
    Ok(folder)
}

/// Downloads the wheel into `scratch` and returns its library, made ready to live at `destination`.
fn unpack(scratch: &Path, destination: &Path) -> Fallible<PathBuf> {
    let python = setting("PYTHON").unwrap_or_else(|| "python3".into());
    let hashes = WHEEL_HASHES.map(|hash| format!(" --hash=sha256:{hash}")).concat();
    let requirements = scratch.join("requirements.txt");
    fs::write(&requirements, format!("z3-solver=={WHEEL_VERSION}{hashes}\n"))?;
    run(Command::new(&python)
        .args(["-m", "pip", "download", "--quiet", "--no-deps", "--only-binary=:all:"])
        .args(["--require-hashes", "--requirement"])
        .args([&requirements, Path::new("--dest"), scratch]))?;
    let wheel = fs::read_dir(scratch)?
        .filter_map(|entry| Some(entry.ok()?.path()))
        .find(|path| path.extension().is_some_and(|extension| extension == "whl"))
        .ok_or("pip saved no wheel")?;
    run(Command::new(&python).args(["-m", "zipfile", "--extract"]).arg(wheel).arg(scratch))?;
    let library = scratch.join("z3/lib").join(library_name());
    if target_os() == "macos" {
        run(Command::new("install_name_tool").arg("-id").arg(destination).arg(&library))?;
        run(Command::new("codesign").args(["--force", "--sign", "-"]).arg(&library))?;
    }
    let file = fs::File::options().write(true).open(&library)?;
    // A date later than the start of this script would make Cargo run it once more.
    file.set_modified(std::time::UNIX_EPOCH + std::time::Duration::from_secs(1))?;
    file.sync_all()?;
    Ok(library)
}
