//! Compiles the programs and measures the result.
//!
//! Cargo builds the two libraries once. Each program is then given to rustc directly, so that
//! its figures hold nothing of cargo's own work or of the dependencies' builds.

use crate::support::{self, callgrind, cpu_time};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

const EXAMPLES: &str = env!("CARGO_MANIFEST_DIR");

/// The library that a program searches with.
#[derive(Clone, Copy, Debug)]
pub enum Library {
    Ours,
    Peer,
}

#[derive(Clone, Copy)]
enum Profile {
    Debug,
    Release,
}

/// What one program costs with one library.
pub struct Weight {
    /// The lines of LLVM IR that rustc hands to the optimiser in a release build.
    pub ir_lines: usize,
    /// The least CPU time of several release builds.
    pub compile_seconds: f64,
    /// The size of the stripped release binary.
    pub binary_bytes: u64,
    pub release_instructions: u64,
    pub debug_instructions: u64,
    /// What the program prints.
    pub answer: String,
}

/// A scratch project in which both libraries have been built.
pub struct Compiler {
    folder: PathBuf,
}

impl Compiler {
    /// Builds both libraries with their default features, in cargo's default profiles.
    pub fn prepare() -> Self {
        let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("weight");
        write_project(&folder).expect("the scratch project can be written");
        for profile in ["dev", "release"] {
            let mut cargo = Command::new(env!("CARGO"));
            cargo.current_dir(&folder).args([
                "build",
                "--quiet",
                "--offline",
                "--profile",
                profile,
            ]);
            run(cargo.args(["--target-dir=target", "-p", "search-runtime", "-p", "pathfinding"]));
        }
        Self { folder }
    }

    pub fn folder(&self) -> &Path {
        &self.folder
    }

    pub fn weigh(&self, program: &str, library: Library) -> Weight {
        let ir = self.folder.join(format!("{program}-{library:?}.ll").to_lowercase());
        let unoptimised_ir = ["--emit=llvm-ir", "-Ccodegen-units=1", "-Cno-prepopulate-passes"];
        run(self.rustc(program, library, Profile::Release, &ir).args(unoptimised_ir));

        let binary = self.folder.join("program");
        let time_a_build = |_| {
            let before = cpu_time::seconds();
            run(self.rustc(program, library, Profile::Release, &binary).arg("-Cstrip=symbols"));
            cpu_time::seconds() - before
        };
        let compile_seconds = (0..support::rounds()).map(time_a_build).fold(f64::MAX, f64::min);
        let binary_bytes = fs::metadata(&binary).expect("rustc writes the binary").len();
        let release = callgrind::count(&binary, &[]);

        run(&mut self.rustc(program, library, Profile::Debug, &binary));
        let debug = callgrind::count(&binary, &[]);
        assert_eq!(release.printed, debug.printed, "the two builds of {program} differ");
        Weight {
            ir_lines: instruction_lines(&fs::read_to_string(ir).expect("rustc writes the IR")),
            compile_seconds,
            binary_bytes,
            release_instructions: release.instructions,
            debug_instructions: debug.instructions,
            answer: release.printed,
        }
    }

    fn rustc(&self, program: &str, library: Library, profile: Profile, output: &Path) -> Command {
        let (built, opt_level) = match profile {
            Profile::Debug => ("target/debug", 0),
            Profile::Release => ("target/release", 3),
        };
        let mut rustc = Command::new(std::env::var_os("RUSTC").unwrap_or_else(|| "rustc".into()));
        let name = match library {
            Library::Ours => "search_runtime",
            Library::Peer => {
                rustc.arg("--cfg=peer");
                "pathfinding"
            }
        };
        rustc
            .current_dir(&self.folder)
            .arg(format!("{EXAMPLES}/benches/weight/programs/{program}.rs"))
            .args(["--edition=2024", &format!("-Copt-level={opt_level}")])
            .arg(format!("-Ldependency={built}/deps"))
            .arg(format!("--extern={name}={built}/lib{name}.rlib"))
            .arg("-o")
            .arg(output);
        rustc
    }
}

/// The workspace's lock file is copied, so that a new release of a dependency moves no count.
fn write_project(folder: &Path) -> std::io::Result<()> {
    let manifest = format!(
        "[package]\nname = 'weight'\nedition = '2024'\n[workspace]\n[dependencies]\n\
         search-runtime.path = '{EXAMPLES}/../search-runtime'\npathfinding = '4'\n"
    );
    fs::create_dir_all(folder.join("src"))?;
    fs::write(folder.join("src/lib.rs"), "")?;
    fs::write(folder.join("Cargo.toml"), manifest)?;
    fs::copy(format!("{EXAMPLES}/../Cargo.lock"), folder.join("Cargo.lock"))?;
    Ok(())
}

/// LLVM indents each instruction by two spaces, and the continuation of one by more.
fn instruction_lines(ir: &str) -> usize {
    ir.lines().filter(|line| line.starts_with("  ") && !line.starts_with("   ")).count()
}

fn run(command: &mut Command) {
    assert!(command.status().is_ok_and(|status| status.success()), "{command:?} failed");
}
