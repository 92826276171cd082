//! Verilog as one of the readers.

use super::{native, yosys};
use crate::reader::{Foreign, Frontend, InputFile, Reader, Request};
use crate::source::{Diagnostic, Sources};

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
        sources: &mut Sources,
    ) -> Result<Foreign, Vec<Diagnostic>> {
        match request.verilog.frontend {
            Frontend::Native => native::read(files, request, sources),
            _ => yosys::read(files, request, sources),
        }
    }
}
