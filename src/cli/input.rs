//! The options that say what to read, which every command shares.

use std::path::PathBuf;
use std::time::Instant;

use clap::Args;
use indexmap::IndexMap;

use super::file_list::{Listing, NamedFiles};
use super::values::{clock_period, define};
use crate::check::CheckOptions;
use crate::model::{Inputs, LoadOptions, Model, PropertyId, Sort};
use crate::property::Encoding;
use crate::reader::{Frontend, VerilogOptions, View};
use crate::report::waveform::Detail;
use crate::source::{Error, ErrorKind};

#[derive(Args, Clone)]
#[command(next_help_heading = "Input")]
pub struct InputArgs {
    #[command(flatten)]
    pub files: NamedFiles,
    /// Replace the value of a constant, or of a Verilog parameter or macro
    #[arg(short = 'D', value_name = "NAME=VALUE", value_parser = define)]
    defines: Vec<(String, String)>,
    /// Only this property; may be repeated, and may hold `*` and `?`
    #[arg(long = "property", value_name = "NAME")]
    pub properties: Vec<String>,
    /// Only properties of this kind; may be repeated
    #[arg(long = "kind", value_name = "KIND", value_enum)]
    kinds: Vec<Sort>,
    /// Show every signal and every cycle of each waveform
    #[arg(short, long, action = clap::ArgAction::Count)]
    verbose: u8,
    /// The width of `int`
    #[arg(long, value_name = "BITS", default_value_t = LoadOptions::default().int_width)]
    int_width: usize,
    /// How deep loops and recursion that data decides are unrolled
    #[arg(long, value_name = "N", default_value_t = LoadOptions::default().unwind)]
    unwind: usize,
    /// Assert that no index, division or signed store goes wrong
    #[arg(long)]
    runtime_checks: bool,
    /// Give a property that cannot be modelled the verdict `unsupported`, and check the rest
    #[arg(long)]
    skip_unsupported: bool,
    /// How monitors with free inputs store their state
    #[arg(long, value_enum, default_value_t)]
    encoding: Encoding,
    /// Hold EXPR in cycle 0 only, and start the properties in cycle 1
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true)]
    reset: Option<String>,
    #[command(flatten)]
    verilog: VerilogArgs,
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Verilog")]
struct VerilogArgs {
    /// The top module
    #[arg(long, value_name = "NAME")]
    top: Option<String>,
    /// Look for include files here too
    #[arg(short = 'I', value_name = "FOLDER")]
    include_folders: Vec<PathBuf>,
    /// Look here for a missing module, in a file of its name
    #[arg(short = 'y', value_name = "FOLDER")]
    library_folders: Vec<PathBuf>,
    /// Start without a macro, such as FORMAL or YOSYS
    #[arg(short = 'U', value_name = "NAME")]
    undefines: Vec<String>,
    /// Let the outputs of this module take any value
    #[arg(long = "blackbox", value_name = "MODULE")]
    blackboxes: Vec<String>,
    /// Let this signal take any value
    #[arg(long = "cut", value_name = "SIGNAL")]
    cuts: Vec<String>,
    /// Take every edge of every clock as the same one
    #[arg(long, conflicts_with = "clock_periods")]
    one_clock: bool,
    /// Make a clock input regular, with a period in steps
    #[arg(long = "clock", value_name = "NAME=PERIOD", value_parser = clock_period)]
    clock_periods: Vec<(String, usize)>,
    /// Who reads Verilog [default: native, or yosys with --yosys]
    #[arg(long, value_enum)]
    frontend: Option<Frontend>,
    /// Yosys, if it is not on the PATH
    #[arg(long, value_name = "PATH")]
    yosys: Option<PathBuf>,
}

impl InputArgs {
    pub fn listing(&self) -> Result<Listing, Error> {
        Listing::of(&self.files)
    }

    pub fn read(&self, listing: &Listing) -> Result<Inputs, Error> {
        Inputs::read(&listing.files, &self.usual_options(listing)?)
    }

    /// For the commands without a time-out of their own. Yosys gets the default one.
    pub fn usual_options(&self, listing: &Listing) -> Result<LoadOptions, Error> {
        self.options(listing, usual_deadline())
    }

    /// The command line has the last word over the lists.
    pub fn options(
        &self,
        listing: &Listing,
        deadline: Option<Instant>,
    ) -> Result<LoadOptions, Error> {
        let defines = listing.defines.iter().chain(&self.defines).cloned();
        let defines: IndexMap<String, String> = defines.collect();
        Ok(LoadOptions {
            defines: defines.into_iter().collect(),
            top: self.verilog.top.clone().or(listing.top.clone()),
            int_width: self.int_width,
            unwind: self.unwind,
            runtime_checks: self.runtime_checks,
            skips_unsupported: self.skip_unsupported,
            encoding: self.encoding,
            reset: self.reset.clone(),
            verilog: self.verilog.options(listing)?,
            wants_journal: false,
            view: View::Whole,
            deadline,
        })
    }

    /// The properties that `--property` and `--kind` pick. It is an error if there is none.
    pub fn select(&self, model: &Model) -> Result<Vec<PropertyId>, Error> {
        model.narrow(model.select(&self.properties)?, &self.kinds)
    }

    /// The same, but a design without properties can still be simulated and debugged.
    pub fn select_for_a_run(&self, model: &Model) -> Result<Vec<PropertyId>, Error> {
        let selected = self.select_any(model)?;
        model.ensure_modelled(&selected)?;
        Ok(selected)
    }

    /// The same, whatever they depend on.
    pub fn select_any(&self, model: &Model) -> Result<Vec<PropertyId>, Error> {
        if self.properties.is_empty() && self.kinds.is_empty() {
            return Ok(model.ids().collect());
        }
        self.select(model)
    }

    pub fn detail(&self) -> Detail {
        if self.verbose > 0 {
            Detail::Everything
        } else {
            Detail::Usual
        }
    }
}

fn usual_deadline() -> Option<Instant> {
    CheckOptions::default().limits(Instant::now()).deadline
}

impl VerilogArgs {
    fn options(&self, listing: &Listing) -> Result<VerilogOptions, Error> {
        let library_folders = [&self.library_folders[..], &listing.library_folders].concat();
        if let Some(missing) = library_folders.iter().find(|folder| !folder.is_dir()) {
            let message = format!("`-y {}` names no folder", missing.display());
            return Err(Error::of_kind(ErrorKind::File, message));
        }
        for (position, (clock, _)) in self.clock_periods.iter().enumerate() {
            let earlier = &self.clock_periods[..position];
            if earlier.iter().any(|(other, _)| other == clock) {
                return Err(Error::new(format!("`--clock` names `{clock}` twice")));
            }
        }
        let usual_frontend = match self.yosys {
            Some(_) => Frontend::Yosys,
            None => Frontend::Native,
        };
        Ok(VerilogOptions {
            frontend: self.frontend.unwrap_or(usual_frontend),
            yosys: self.yosys.clone(),
            include_folders: [&self.include_folders[..], &listing.include_folders].concat(),
            library_folders,
            library_extensions: listing.library_extensions.clone(),
            library_files: listing.library_files.clone(),
            undefines: [&self.undefines[..], &listing.undefines].concat(),
            blackboxes: self.blackboxes.clone(),
            cuts: self.cuts.clone(),
            one_clock: self.one_clock,
            clock_periods: self.clock_periods.clone(),
        })
    }
}
