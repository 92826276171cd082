//! What a program can read from the library's errors.

use serecheck::{Error, ErrorKind, LoadOptions, Model};

use crate::support::Sandbox;

fn error_of(source: &str) -> Error {
    let sandbox = Sandbox::with(source);
    let loaded = Model::load(&[sandbox.path("design.sere")], &LoadOptions::default());
    loaded.err().expect("the source is wrong")
}

#[test]
fn an_error_has_a_kind_and_a_place() {
    let cases = [
        ("int a;\nint b = ;", ErrorKind::Syntax, 9),
        ("int a;\nint b = c;", ErrorKind::Meaning, 9),
        ("int a;\nuint<5000> b;", ErrorKind::Limit, 6),
        (
            "wire bool a;\n@assert (next a) |-> a;",
            ErrorKind::Meaning,
            9,
        ),
    ];
    for (source, kind, column) in cases {
        let error = error_of(source);
        let place = error.location().unwrap();
        assert_eq!(
            (error.kind(), place.line, place.column),
            (kind, 2, Some(column)),
            "{error}"
        );
        assert!(place.file.ends_with("design.sere"));
        assert!(error.to_string().contains(error.message()));
    }
}
