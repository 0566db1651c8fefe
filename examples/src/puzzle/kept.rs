//! Builds the pattern databases once, and keeps them in a file.

use super::{Databases, Pattern};
use crate::cli::{Control, Failure};
use crate::input::printable;
use search_runtime::{Distances, SolverBuilder, Stop};
use std::fmt::Display;
use std::fs::File;
use std::io::{self, BufReader, BufWriter};
use std::path::Path;

/// Changes with the rules of `Pattern`, so that an older file is refused.
const KEY: u8 = 1;

impl Databases {
    /// `control` sets limits on each of the three builds.
    pub fn build(control: Option<&Control>) -> Result<Self, Stop> {
        fn table<const N: usize>(
            query: SolverBuilder<'_, Pattern<N>>,
            control: Option<&Control>,
        ) -> Result<Distances<Pattern<N>>, Stop> {
            let query = if let Some(control) = control { control.building(query) } else { query };
            // The blank is the last element, and has the cells that the others leave.
            query.distances()?.fold(17 - N)
        }
        let (first, second, third) = Self::SOLVED;
        Ok(Self(
            table(first.search(), control)?,
            table(second.search(), control)?,
            table(third.search(), control)?,
        ))
    }

    /// Reads the file or, if there is none, builds the databases and writes it.
    pub fn kept_in(path: &Path, control: &Control) -> Result<Self, Failure> {
        let refuse = |error: &dyn Display| {
            Failure::Input(format!("{}: {error}", printable(&path.display().to_string())))
        };
        match File::open(path) {
            Ok(file) => Self::load(BufReader::new(file))
                .map_err(|error| refuse(&format!("{error}; delete it to build it anew"))),
            Err(error) if error.kind() == io::ErrorKind::NotFound => {
                // The file appears only once it is whole, and a bad folder shows before the build.
                let folder = path
                    .parent()
                    .filter(|folder| *folder != Path::new(""))
                    .unwrap_or(Path::new("."));
                let draft =
                    tempfile::NamedTempFile::new_in(folder).map_err(|error| refuse(&error))?;
                let databases = Self::build(Some(control))?;
                databases.save(BufWriter::new(draft.as_file())).map_err(|error| refuse(&error))?;
                draft.persist(path).map_err(|error| refuse(&error))?;
                Ok(databases)
            }
            Err(error) => Err(refuse(&error)),
        }
    }

    fn save(&self, mut writer: impl io::Write) -> io::Result<()> {
        self.0.save(&mut writer, &KEY)?;
        self.1.save(&mut writer, &KEY)?;
        self.2.save(&mut writer, &KEY)
    }

    fn load(mut reader: impl io::Read) -> Result<Self, search_runtime::LoadError> {
        let (first, second, third) = Self::SOLVED;
        Ok(Self(
            first.search().load_distances(&mut reader, &KEY)?,
            second.search().load_distances(&mut reader, &KEY)?,
            third.search().load_distances(&mut reader, &KEY)?,
        ))
    }
}
