//! The modules import each other only as the diagram in the architecture page allows.

use std::collections::BTreeSet;
use std::path::Path;

use crate::support::project;

const ENGINE_WING: [&str; 6] = ["portfolio", "reduce", "engine", "evidence", "miter", "sat"];
const TEXT_WING: [&str; 8] = [
    "model", "lang", "verilog", "aiger", "reader", "property", "circuit", "source",
];

/// The rows of the diagram, from the top.
fn rows() -> Vec<Vec<String>> {
    let page = std::fs::read_to_string(project("docs/architecture.md")).unwrap();
    let diagram = page.split("```").nth(1).unwrap();
    let names = |row: &str| row.split_whitespace().map(str::to_owned).collect();
    diagram.lines().skip(1).map(names).collect()
}

/// The text of a file, or of all in a folder, without their tests.
fn code(path: &Path) -> String {
    if path.is_dir() {
        let entries = std::fs::read_dir(path).unwrap();
        return entries.map(|entry| code(&entry.unwrap().path())).collect();
    }
    if path.ends_with("tests.rs") {
        return String::new();
    }
    let text = std::fs::read_to_string(path).unwrap();
    let before_tests = text.split("mod tests {").next().unwrap();
    let lines = before_tests
        .lines()
        .filter(|line| !line.trim_start().starts_with("//"));
    lines.collect::<Vec<_>>().join("\n")
}

fn imports(module: &str) -> BTreeSet<String> {
    let folder = project("src").join(module);
    let text = if folder.is_dir() {
        code(&folder)
    } else {
        code(&folder.with_extension("rs"))
    };
    let first_word = |rest: &str| rest.chars().take_while(char::is_ascii_lowercase).collect();
    text.split("crate::").skip(1).map(first_word).collect()
}

#[test]
fn no_module_imports_one_above_it() {
    let mut above: Vec<String> = vec![];
    for row in rows() {
        for module in &row {
            let imported = imports(module);
            for higher in &above {
                assert!(!imported.contains(higher), "{module} imports {higher}");
            }
        }
        above.extend(row);
    }
    assert!(above.len() > ENGINE_WING.len() + TEXT_WING.len());
}

#[test]
fn no_engine_stands_on_a_front_end() {
    for module in ENGINE_WING {
        let imported = imports(module);
        assert!(imported.contains("aig"));
        for front_end in TEXT_WING {
            assert!(
                !imported.contains(front_end),
                "{module} imports {front_end}"
            );
        }
    }
}

#[test]
fn the_evidence_does_not_trust_what_it_checks() {
    let imported = imports("evidence");
    assert!(!imported.contains("engine") && !imported.contains("reduce"));
}
