//! Verilog as one of the readers.

use super::yosys;
use crate::reader::{Foreign, InputFile, Reader, Request};
use crate::source::{Diagnostic, ErrorKind, Sources};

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

    fn read(
        &self,
        files: &[InputFile],
        request: &Request,
        _: &mut Sources,
    ) -> Result<Foreign, Vec<Diagnostic>> {
        through_yosys(files, request)
    }
}

fn through_yosys(files: &[InputFile], request: &Request) -> Result<Foreign, Vec<Diagnostic>> {
    let job = yosys::Job {
        files,
        top: request.top,
        include_folders: &request.verilog.include_folders,
        defines: request.defines,
        yosys: request.verilog.yosys.as_deref(),
        deadline: request.deadline,
    };
    yosys::read(&job).map_err(|error| vec![error.of_kind(ErrorKind::Meaning)])
}
