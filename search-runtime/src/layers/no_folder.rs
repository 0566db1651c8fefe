//! Takes the place of `folder.rs` on targets without files. None of its types has a value.

use super::Halt;
use super::footer::Footer;

pub(super) enum Absent {}

pub(super) use {Absent as FileReader, Absent as FileWriter, Absent as PathBuf, Absent as RunFile};

pub(super) struct Folder(Absent);

impl Folder {
    pub fn open(path: &PathBuf, _: u64) -> Result<Self, Halt> {
        match *path {}
    }

    pub fn create(&self, _: usize, _: usize) -> Result<FileWriter, Halt> {
        match self.0 {}
    }

    pub fn find_layer(&self, _: usize) -> Result<Option<RunFile>, Halt> {
        match self.0 {}
    }

    pub fn remove_layer(&self, _: usize) -> Result<(), Halt> {
        match self.0 {}
    }
}

impl Absent {
    pub fn open(&self, _: usize) -> Result<FileReader, Halt> {
        match *self {}
    }

    pub fn write_block(&mut self, _: &[u8]) -> Result<(), Halt> {
        match *self {}
    }

    pub fn finish(self, _: u64, _: Option<u64>) -> Result<RunFile, Halt> {
        match self {}
    }

    pub fn damaged(&self) -> Halt {
        match *self {}
    }

    pub fn begin_block(&mut self, _: usize, _: &mut Footer) -> Result<usize, Halt> {
        match *self {}
    }

    pub fn read(&mut self, _: &mut [u8], _: bool) -> Result<(), Halt> {
        match *self {}
    }
}
