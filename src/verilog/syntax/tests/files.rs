//! Includes, libraries and encodings.

use tempfile::TempDir;

use super::support::{Job, job};
use crate::verilog::syntax::ast::Item;

fn folder(files: &[(&str, &str)]) -> TempDir {
    let folder = TempDir::new().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }
    folder
}

fn job_in(folder: &TempDir, text: &str) -> Job {
    let mut job = Job::default().file(folder.path().join("top.sv"), text);
    job.options.include_folders.push(folder.path().join("inc"));
    job
}

#[test]
fn an_include_is_found_beside_its_includer_before_the_folders() {
    let folder = folder(&[
        ("a.vh", "near"),
        ("inc/a.vh", "far"),
        ("inc/b.vh", "b `include \"a.vh\""),
    ]);
    let text = "`define NAME \"a.vh\"\n`define INC(f) `include `\"f.vh`\"
        `include \"a.vh\" `include <b.vh> `include `NAME `INC(a) last";
    assert_eq!(
        job_in(&folder, text).preprocessed(),
        "near b far near near last"
    );
    job_in(&folder, "`include \"c.vh\"")
        .read()
        .says("cannot find the file `c.vh`");
}

#[test]
fn a_construct_may_end_in_another_file() {
    let folder = folder(&[("rest.vh", "\n\n\n b;"), ("bad.vh", "\nwire 1;")]);
    let outcome = job_in(
        &folder,
        "module m;\nassign y = a +\n`include \"rest.vh\"\nendmodule",
    )
    .read();
    let Item::Assign(assign) = &outcome.unit().items[0] else {
        panic!("no assignment");
    };
    assert_eq!(outcome.sources.quote(assign.span), "y = a + b");
    assert!(outcome.sources.location(assign.span).ends_with("top.sv:2"));
    job_in(&folder, "module m; `include \"bad.vh\" endmodule")
        .read()
        .says("bad.vh:2:6");
}

#[test]
fn runaway_includes_meet_a_limit() {
    let twice = |n: usize| format!("`include \"{0}.vh\"\n`include \"{0}.vh\"\n", n + 1);
    let mut files: Vec<_> = (0..30).map(|n| (format!("{n}.vh"), twice(n))).collect();
    files.push(("30.vh".into(), String::new()));
    files.push(("self.vh".into(), "`include \"self.vh\"".into()));
    let files: Vec<_> = files
        .iter()
        .map(|(name, text)| (&**name, &**text))
        .collect();
    let folder = folder(&files);
    job_in(&folder, "`include \"self.vh\"")
        .read()
        .says("limit of 200");
    job_in(&folder, "`include \"0.vh\"")
        .read()
        .says("limit of 100000");
}

#[test]
fn checks_in_a_header_that_yosys_leaves_out_are_noticed() {
    let folder = folder(&[("real.vh", "`define CHECK(x) assert property (x);")]);
    let text = "`ifdef YOSYS\n`define CHECK(x)\n`else\n`include \"real.vh\"\n`include \"none.vh\"
        `endif\nmodule m;\n`CHECK(a)\nendmodule";
    let outcome = job_in(&folder, text).read();
    let (_, warning) = &outcome.syntax().warnings[0];
    assert_eq!(outcome.sources.place(warning.span.unwrap()).line, 8);
    assert!(
        job_in(&folder, text)
            .undefine("YOSYS")
            .read()
            .result
            .is_err()
    );
}

#[test]
fn libraries_are_read_until_nothing_is_missing() {
    let folder = folder(&[
        (
            "mid.v",
            "module mid; leaf l(); absent a(); endmodule module own; endmodule",
        ),
        ("leaf.sv", "module leaf(bus.in b); import pkg::*; endmodule"),
        ("pkg.sv", "package pkg; endpackage"),
        ("bus.sv", "interface bus; endinterface"),
        ("own.sv", "not read"),
        ("idle.sv", "not read"),
    ]);
    let mut job = job("module top; mid m(); own o(); endmodule module own; endmodule");
    job.options.library_folders.push(folder.path().into());
    let outcome = job.read();
    let units = outcome.syntax().compilation.units.iter();
    let (found, given): (Vec<_>, Vec<_>) = units.partition(|unit| unit.is_from_library);
    let found: Vec<&str> = found.iter().map(|unit| &*unit.name.text).collect();
    assert_eq!((given.len(), found), (2, vec!["mid", "leaf", "bus", "pkg"]));
}

#[test]
fn given_extensions_replace_the_usual_ones() {
    let folder = folder(&[
        ("leaf.v", "not read"),
        ("leaf.vg", "module leaf; endmodule"),
    ]);
    let mut job = job("module top; leaf l(); endmodule");
    job.options.library_folders.push(folder.path().into());
    job.options.library_extensions.push(".vg".into());
    assert_eq!(job.read().syntax().compilation.units.len(), 2);
}

#[test]
fn files_read_alike_however_they_were_saved() {
    let clean = "`define A 1 \\\n + 2\n// café\nwire w = `A;\n";
    let latin1: Vec<u8> = clean.chars().map(|character| character as u8).collect();
    let saved = [
        format!("\u{feff}{clean}").into_bytes(),
        clean.replace('\n', "\r\n").into_bytes(),
        clean.replace(' ', "\u{a0}").into_bytes(),
        clean.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        latin1,
    ];
    for bytes in saved {
        assert_eq!(
            Job::default().file("t.v", bytes).preprocessed(),
            "wire w = 1 + 2 ;"
        );
    }
}
