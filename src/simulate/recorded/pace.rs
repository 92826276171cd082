//! Decides what a cycle is in a recording.

use super::header::{Code, Header, normalised};
use crate::circuit::{Slope, Timing};
use crate::model::Model;
use crate::source::{Diagnostic, Fallible};

/// For a design that names no clock.
const USUAL_CLOCKS: [&str; 3] = ["clk", "clock", "clk_i"];

pub enum Pace {
    /// The values just before each edge.
    Edges {
        path: String,
        code: Code,
        slope: Slope,
    },
    /// The values after each time at which one of them changes.
    Changes,
}

impl Pace {
    /// `wanted` is the signal that the user names.
    pub fn choose(
        model: &Model,
        header: &Header,
        scope: &str,
        wanted: Option<&str>,
    ) -> Fallible<Pace> {
        let edges_of = |path: String, slope: Slope| {
            let mut variables = header.variables.get(&path)?.iter();
            let code = variables.find(|variable| variable.width == 1)?.code;
            Some(Pace::Edges { path, code, slope })
        };
        let in_scope = |name: &str| edges_of(format!("{scope}{}", normalised(name)), model.slope);
        // Our own files show a cycle's values from the rising edge on.
        if header.is_our_own
            && wanted.is_none()
            && let Some(pace) = edges_of("serecheck.clk".to_owned(), Slope::Falling)
        {
            return Ok(pace);
        }
        match (&model.timing, wanted) {
            (Timing::Steps(_), None) => Ok(Pace::Changes),
            (Timing::Steps(reason), Some(_)) => Err(Diagnostic::new(format!(
                "`--edge` needs a design with one clock, but {reason}"
            ))),
            (_, Some(name)) => {
                let found = in_scope(name).or_else(|| edges_of(normalised(name), model.slope));
                let message = format!("the recording has no signal `{name}` of one bit");
                found.ok_or_else(|| Diagnostic::new(message))
            }
            (Timing::Edge(names), None) => {
                let found = names.iter().find_map(|name| in_scope(name));
                found.ok_or_else(|| {
                    let clock = names.first().map_or("", |name| name);
                    let scope = scope.trim_end_matches('.');
                    Diagnostic::new(format!("the clock `{clock}` is not in the scope `{scope}`"))
                        .help("if it is recorded under another name, give that with `--edge`")
                })
            }
            (Timing::Unclocked, None) => {
                let mut reads = model.properties.iter().flat_map(|each| each.reads());
                let is_data = reads.any(|id| USUAL_CLOCKS.contains(&&*model.signals[id.0].name));
                let found = USUAL_CLOCKS.into_iter().find_map(in_scope);
                Ok(found.filter(|_| !is_data).unwrap_or(Pace::Changes))
            }
        }
    }

    /// What each cycle is.
    pub fn describe(&self) -> String {
        match self {
            Pace::Changes => "each change".to_owned(),
            Pace::Edges { path, slope, .. } => match slope {
                Slope::Rising => format!("each rising edge of `{path}`"),
                Slope::Falling => format!("each falling edge of `{path}`"),
            },
        }
    }
}
