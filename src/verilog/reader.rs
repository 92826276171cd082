//! Verilog as one of the readers.

use super::job::Job;
use super::read::read;
use crate::reader::{Foreign, InputFile, Reader, Request};
use crate::source::{ErrorKind, Fallible, Sources};

pub struct VerilogReader;

impl Reader for VerilogReader {
    fn claims(&self, file: &InputFile) -> bool {
        let name = file
            .path
            .file_name()
            .unwrap_or_default()
            .to_string_lossy()
            .to_lowercase();
        let unpacked = name.trim_end_matches(".gz");
        [".v", ".sv", ".vh", ".svh"]
            .iter()
            .any(|extension| unpacked.ends_with(extension))
    }

    fn has_modules(&self) -> bool {
        true
    }

    fn read(&self, files: &[InputFile], request: &Request, _: &mut Sources) -> Fallible<Foreign> {
        let Request {
            top,
            include_folders,
            defines,
            yosys,
            deadline,
            ..
        } = *request;
        read(&Job {
            files,
            top,
            include_folders,
            defines,
            yosys,
            deadline,
        })
        .map_err(|error| error.of_kind(ErrorKind::Meaning))
    }
}
