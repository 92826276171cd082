//! From what the readers have read to a [`Model`].

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::assemble::Assembly;
use super::inputs::Inputs;
use super::loaded::Model;
use super::options::LoadOptions;
use crate::aig::Lit;
use crate::circuit::{Imported, Reading, Tap};
use crate::lang::{Edition, Evaluator, Purpose, Settings};
use crate::property::{Delays, Style};
use crate::reader::{Foreign, WitnessLayout};
use crate::source::{Error, Sources};
use crate::stack::on_large_stack;

impl Model {
    /// Reads a design and its property files as one program.
    pub fn load(files: &[impl AsRef<Path>], options: &LoadOptions) -> Result<Model, Error> {
        let paths: Vec<PathBuf> = files.iter().map(|file| file.as_ref().to_owned()).collect();
        on_large_stack(|| Model::build(Inputs::read(&paths, options)?, Purpose::Check))?
    }

    pub(crate) fn build(mut inputs: Inputs, purpose: Purpose) -> Result<Model, Error> {
        let layout = inputs.witness_layout();
        // With nothing to add, a large circuit need not be copied.
        if purpose == Purpose::Check
            && inputs.program.is_empty()
            && let Some(mut foreign) = inputs.foreign.take()
        {
            let style = Style::Search(inputs.options.encoding, Delays::Counted);
            let assembly = Assembly::of_foreign(&mut foreign, style);
            let model = Model::new(assembly, foreign, inputs.sources, layout);
            return model.settled(inputs.options.skips_unsupported);
        }
        Ok(Model::elaborate(inputs, purpose, Edition::Present)?.0)
    }

    pub(crate) fn for_debugging(inputs: Inputs) -> Result<(Model, Evaluator), Error> {
        Model::elaborate(inputs, Purpose::Debug, Edition::Present)
    }

    /// Only for reading old witnesses.
    pub(crate) fn of_edition(inputs: Inputs, edition: Edition) -> Result<Model, Error> {
        Ok(Model::elaborate(inputs, Purpose::Check, edition)?.0)
    }

    /// Adds the gates of an expression to the miter, and gives each word of its value.
    pub(crate) fn probe(
        &mut self,
        evaluator: &mut Evaluator,
        text: &str,
    ) -> Result<Vec<Reading>, Error> {
        let aig = &mut Arc::make_mut(&mut self.miter).aig;
        let readings = evaluator.evaluate(text, aig, &self.signals, &mut self.sources);
        readings.map_err(|errors| Error::located(&errors, &self.sources))
    }

    fn elaborate(
        inputs: Inputs,
        purpose: Purpose,
        edition: Edition,
    ) -> Result<(Model, Evaluator), Error> {
        let layout = inputs.witness_layout();
        let Inputs {
            sources,
            program,
            foreign,
            options,
        } = inputs;
        let LoadOptions {
            int_width,
            unwind,
            runtime_checks,
            encoding,
            skips_unsupported,
            ..
        } = options;
        let settings = Settings {
            int_width,
            unwind,
            runtime_checks,
            purpose,
            edition,
        };
        let imported = foreign.as_ref().map(|foreign| &foreign.design);
        let (mut design, evaluator) = program
            .elaborate(imported, settings, &sources)
            .map_err(|errors| Error::located(&errors, &sources))?;

        let delays = match edition {
            Edition::First | Edition::Second => Delays::Chained,
            Edition::Present => Delays::Counted,
        };
        let style = if purpose.has_solver() {
            Style::Search(encoding, delays)
        } else {
            Style::Exact
        };
        let assembly = Assembly::of_design(&mut design, foreign.as_ref(), style);
        let mut whole = foreign.unwrap_or_default();
        whole
            .design
            .map_leaves(|leaf| design.imported_nodes[leaf].var());
        let image = |lit: Lit| design.imported_nodes.image(lit);
        let Imported {
            taps,
            probes,
            ticks,
            ..
        } = &mut whole.design;
        for tap in taps.iter_mut().chain(probes).chain(ticks) {
            tap.input = image(tap.input.lit()).var();
            tap.computed = image(tap.computed);
        }
        let running = whole.design.running.map(|input| Tap {
            input: image(input.lit()).var(),
            computed: design.running,
        });
        whole.design.taps.extend(running);
        let verilog_signals = whole.design.verilog_signals();
        whole.design.signals = design.signals;
        whole.design.journal = design.journal;
        whole.warnings.extend(design.warnings);
        let model = Model::new(assembly, whole, sources, layout).settled(skips_unsupported)?;
        Ok((
            Model {
                verilog_signals,
                ..model
            },
            evaluator,
        ))
    }

    fn settled(mut self, skips_unsupported: bool) -> Result<Model, Error> {
        match skips_unsupported {
            true => self.skip_unsupported(),
            false => self.refuse_unsupported()?,
        }
        Ok(self)
    }

    /// `whole` describes the circuit of `assembly`.
    fn new(
        assembly: Assembly,
        whole: Foreign,
        sources: Sources,
        witness_layout: WitnessLayout,
    ) -> Model {
        let Assembly {
            miter,
            properties,
            assumptions,
            stopwatches,
            warnings,
        } = assembly;
        let warnings = (whole.warnings.into_iter().chain(warnings))
            .map(|(code, warning)| warning.into_warning(code, &sources))
            .collect();
        Model {
            sources,
            miter: Arc::new(miter),
            properties,
            assumptions,
            stopwatches,
            verilog_signals: whole.design.verilog_signals(),
            signals: whole.design.signals,
            journal: whole.design.journal,
            timing: whole.design.timing,
            slope: whole.design.slope,
            taps: whole.design.taps,
            probes: whole.design.probes,
            is_left_out: whole.design.is_left_out,
            ticks: whole.design.ticks,
            leaves: whole.design.leaves,
            frontend: whole.frontend,
            freed: whole.design.freed,
            warnings,
            witness_layout,
        }
    }
}
