//! The file of `--junit`, if one was asked for.

use std::io::Read;
use std::path::Path;

use crate::cli::args::CheckArgs;
use crate::cli::files::{Outputs, is_stream};
use crate::report::junit::{self, Case, Setback, Severity};
use crate::source::Error;

pub struct JunitFile<'a> {
    path: Option<&'a Path>,
    suite: String,
    outputs: Outputs,
}

impl<'a> JunitFile<'a> {
    pub fn claim(args: &'a CheckArgs, outputs: &mut Outputs) -> Result<JunitFile<'a>, Error> {
        if let Some(path) = &args.junit {
            outputs.claim(path)?;
        }
        let first_file = args.input.files.paths().next();
        Ok(JunitFile {
            path: args.junit.as_deref(),
            suite: first_file.map_or_else(String::new, |file| file.display().to_string()),
            outputs: outputs.clone(),
        })
    }

    pub fn write(&self, cases: impl FnOnce() -> Vec<Case>) -> Result<(), Error> {
        let Some(path) = self.path else {
            return Ok(());
        };
        let xml =
            junit::write(&self.suite, &cases()).map_err(|error| Error::new(error.to_string()))?;
        self.outputs.write(path, &xml)
    }

    /// For a run that has no verdicts to give.
    pub fn write_error(&self, kind: &'static str, text: &str) -> Result<(), Error> {
        self.write(|| vec![Case::of_run(Setback::new(Severity::Error, kind, text))])
    }

    /// For bad input. Its cause may be that `--junit` has swallowed the name of the design, so this
    /// replaces no file of another kind.
    pub fn write_refusal(&self, error: &Error) {
        if self.path.is_some_and(is_replaceable) {
            // If this fails too, the first error is still the one to tell.
            _ = self.write_error("error", &error.to_string());
        }
    }
}

fn is_replaceable(path: &Path) -> bool {
    const HEAD_BYTES: u64 = 1024;
    if is_stream(path) || !path.exists() {
        return true;
    }
    let mut head = vec![];
    let read =
        std::fs::File::open(path).and_then(|file| file.take(HEAD_BYTES).read_to_end(&mut head));
    read.is_ok() && (head.is_empty() || junit::recognise(&head))
}
