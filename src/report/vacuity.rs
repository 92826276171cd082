//! The answers of `--vacuity`, for the terminal and as JSON.

use serde_json::{Value, json};

use super::terminal::{OPEN, wrapped};
use super::{counted, printable};
use crate::check::{Firing, Unseen, Vacuity};
use crate::model::Model;
use crate::property::{Event, Trigger};

fn word(firing: Firing) -> &'static str {
    match firing {
        Firing::Never => "never",
        Firing::InPart => "partly",
        Firing::Open => "open",
        Firing::Fires => "fires",
    }
}

/// The assertions that are not known to fire in full, the worst first, and then a tally.
pub fn listing(model: &Model, all: &[Vacuity], width: usize) -> String {
    let mut text = String::new();
    let mut tally = vec![];
    for (firing, what) in [
        (Firing::Never, "can never fire"),
        (Firing::InPart, "can fire only in part"),
        (Firing::Open, "may never fire"),
        (Firing::Fires, "can fire"),
    ] {
        let members: Vec<&Vacuity> = all.iter().filter(|each| each.firing == firing).collect();
        if !members.is_empty() {
            tally.push(format!("{} {what}", members.len()));
        }
        for member in members.iter().filter(|_| firing != Firing::Fires) {
            let name = printable(&model.property(member.id).name);
            text += &format!("{OPEN}{:<8}{OPEN:#} {name} {what}\n", word(firing));
            for (trigger, unseen) in reasons(member) {
                let place = model.sources.location(trigger.span);
                let reason = reason(model, trigger, *unseen);
                text += &wrapped(&format!("{place}: {reason}"), width);
            }
        }
    }
    if tally.is_empty() {
        tally.push("there is no assertion".to_owned());
    }
    format!("{text}vacuity: {}\n", tally.join(", "))
}

/// The field `vacuity` of a property.
pub fn entry(model: &Model, vacuity: &Vacuity) -> Value {
    let trigger = |(trigger, unseen): &(Trigger, Unseen)| {
        let place = model.sources.place(trigger.span);
        let mut entry = json!({
            "file": place.file.name.as_str(),
            "line": place.line,
            "message": reason(model, trigger, *unseen),
        });
        if let Unseen::Within(cycles) = unseen {
            entry["cycles"] = (*cycles).into();
        }
        entry
    };
    let triggers: Value = reasons(vacuity).map(trigger).collect();
    json!({"verdict": word(vacuity.firing), "triggers": triggers})
}

/// That an attempt never gets to a check says nothing new after any other reason, and nothing does
/// after one that it never begins.
fn reasons(vacuity: &Vacuity) -> impl Iterator<Item = &(Trigger, Unseen)> {
    let mut is_all_said = false;
    let unseen = vacuity.unseen.iter().enumerate();
    unseen.filter_map(move |(position, each @ (trigger, unseen))| {
        let is_news = !is_all_said && (position == 0 || trigger.event != Event::Checked);
        is_all_said |= trigger.event != Event::Matched && *unseen == Unseen::Never;
        is_news.then_some(each)
    })
}

fn reason(model: &Model, trigger: &Trigger, unseen: Unseen) -> String {
    let text = model.sources.quote(trigger.span);
    let absent = match trigger.event {
        Event::Reached => "no run reaches it".to_owned(),
        Event::Ended => "no run ends the program".to_owned(),
        Event::Matched => format!("no run matches `{text}`"),
        Event::Begun | Event::Checked => format!("no attempt gets past `{text}`"),
    };
    match unseen {
        Unseen::Never => absent,
        Unseen::Within(0) => format!("the search has not told whether {absent}"),
        Unseen::Within(cycles) => format!(
            "{absent} in {}, and there is no proof",
            counted(cycles, "cycle", "cycles")
        ),
    }
}
