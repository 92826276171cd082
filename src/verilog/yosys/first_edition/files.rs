//! Hands the user's files to Yosys. They go on its command line, and folders get links with plain
//! names.

use std::path::{Path, PathBuf};

use crate::reader::{InputFile, Request};
use crate::source::{Diagnostic, ErrorKind, Fallible, decode};
use crate::verilog::yosys::program::{Output, Workplace, Yosys, cannot_prepare, is_plain};

pub struct Reading {
    pub yosys: Yosys,
    /// The files as Yosys gets them.
    paths: Vec<PathBuf>,
    /// How many copies and links there are.
    stand_ins: usize,
}

impl Reading {
    pub fn new(files: &[InputFile], request: &Request) -> Fallible<Reading> {
        let mut reading = Reading {
            yosys: Yosys::new(files, request, Workplace::UsersFolder)?,
            paths: vec![],
            stand_ins: 0,
        };
        for folder in &request.verilog.include_folders {
            reading.include(folder)?;
        }
        for file in files {
            reading.add(file)?;
        }
        Ok(reading)
    }

    /// Yosys gets a copy if it could not read the file as it is, or would misread its name.
    fn add(&mut self, file: &InputFile) -> Fallible<()> {
        let Some(text) = decode(&file.bytes) else {
            return Err(
                Diagnostic::new(format!("{} is not text", file.path.display()))
                    .of_kind(ErrorKind::Usage),
            );
        };
        let text = text.replace('\u{a0}', " ");
        // With the dot, a name that starts with a dash is no option.
        let path = Path::new(".").join(&file.path);
        let is_pattern = path
            .to_str()
            .is_none_or(|path| path.contains(['*', '?', '[', '\\', '"']));
        let is_packed = path.extension().is_none_or(|extension| extension == "gz");
        if text.as_bytes() == file.bytes && !is_pattern && !is_packed {
            self.paths.push(path);
            return Ok(());
        }
        let copy = self
            .yosys
            .path_of(&format!("source{}.sv", self.paths.len()));
        std::fs::write(&copy, text).map_err(cannot_prepare)?;
        self.stand_ins += 1;
        self.paths.push(copy);
        // The copy has lost its neighbours.
        self.include(path.parent().unwrap_or(Path::new(".")))
    }

    fn include(&mut self, folder: &Path) -> Fallible<()> {
        let target = folder.canonicalize().map_err(|error| {
            Diagnostic::new(format!("cannot read {}: {error}", folder.display()))
                .of_kind(ErrorKind::File)
        })?;
        let link = self.yosys.path_of(&format!("include{}.d", self.stand_ins));
        #[cfg(unix)]
        std::os::unix::fs::symlink(target, &link).map_err(cannot_prepare)?;
        #[cfg(windows)]
        std::os::windows::fs::symlink_dir(target, &link).map_err(cannot_prepare)?;
        self.yosys.add_option(&format!("-I{}", link.display()));
        self.stand_ins += 1;
        Ok(())
    }

    pub fn define(&mut self, name: &str, value: &str) -> Fallible<()> {
        if !is_plain(&format!("{name}={value}")) {
            let message = format!("the value of the macro `{name}` must be one word");
            return Err(Diagnostic::new(message).of_kind(ErrorKind::Usage));
        }
        self.yosys.add_option(&format!("-D{name}={value}"));
        Ok(())
    }

    pub fn run(&mut self, script: &str) -> Fallible<Output> {
        self.yosys.run(&self.paths, script)
    }
}
