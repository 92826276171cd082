//! AIGER as one of the readers.

use super::read::{Outputs, is_aiger, read};
use crate::reader::{Foreign, InputFile, Reader, Request, WitnessLayout};
use crate::source::{Diagnostic, Sources};

pub struct AigerReader;

impl Reader for AigerReader {
    fn claims(&self, file: &InputFile) -> bool {
        is_aiger(&file.bytes)
    }

    fn has_modules(&self) -> bool {
        false
    }

    fn read(
        &self,
        files: &[InputFile],
        request: &Request,
        _: &mut Sources,
    ) -> Result<Foreign, Vec<Diagnostic>> {
        let [file] = files else {
            return Err(vec![Diagnostic::new(
                "an AIGER file is a whole design, so only property files can go with it",
            )]);
        };
        let outputs = if request.has_property_files {
            Outputs::Signals
        } else {
            Outputs::BadStates
        };
        let foreign = read(&file.name, &file.bytes, outputs).map_err(|error| vec![error])?;
        Ok(Foreign {
            witness_layout: WitnessLayout::WholeCircuit,
            ..foreign
        })
    }
}
