//! The directives that execution has met, and those that it has passed over.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxHashMap, FxHashSet};

use super::warnings::Warnings;
use crate::aig::{Aig, Lit};
use crate::property::{Automaton, Body, Directive, DirectiveKind, Event, Property, Start};
use crate::source::{Diagnostic, Sources, Span, Text};

/// A piece of code that takes no time. Control may pass it several times in one cycle, so it may be
/// executed several times, and still each directive in it is one property.
///
/// The order of sites decides which of two properties with one name gets `#2`.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Site {
    pub round: usize,
    pub position: usize,
}

struct Instance {
    directive: Directive,
    site: Site,
    /// How many like it came before, in this execution of the site.
    repeat: usize,
    is_dead: bool,
}

#[derive(Default)]
pub struct Directives {
    instances: Vec<Instance>,
    site: Site,
    rounds: usize,
    repeats: FxHashMap<(String, Span), usize>,
    /// Those in code that does not run, though no constant rules it out.
    passed_over: IndexMap<Span, (String, DirectiveKind)>,
    /// The functions that such code calls.
    calls_passed_over: IndexSet<Text>,
    /// While it is set, execution takes a directive for an empty statement.
    pub are_skipped: bool,
}

impl Directives {
    pub fn count(&self) -> usize {
        self.instances.len()
    }

    /// Starts a round whose sites come after all so far.
    pub fn new_round(&mut self) -> usize {
        self.rounds += 1;
        self.enter(Site {
            round: self.rounds,
            position: 0,
        });
        self.rounds
    }

    pub fn enter(&mut self, site: Site) {
        self.site = site;
        self.repeats.clear();
    }

    pub fn add(&mut self, directive: Directive) {
        let repeats = self
            .repeats
            .entry((directive.name.clone(), directive.span))
            .or_default();
        let is_dead = directive.start.begins == Lit::FALSE;
        self.instances.push(Instance {
            directive,
            site: self.site,
            repeat: *repeats,
            is_dead,
        });
        *repeats += 1;
    }

    /// Notes that control cannot get to any but the first `count`.
    pub fn mark_dead_from(&mut self, count: usize) {
        for instance in &mut self.instances[count..] {
            instance.is_dead = true;
        }
    }

    pub fn pass_over(&mut self, name: String, kind: DirectiveKind, span: Span) {
        if !self.are_skipped {
            self.passed_over.insert(span, (name, kind));
        }
    }

    pub fn pass_over_call(&mut self, function: &Text) {
        if !self.are_skipped {
            self.calls_passed_over.insert(function.clone());
        }
    }

    pub fn calls_passed_over(&self) -> &IndexSet<Text> {
        &self.calls_passed_over
    }

    /// Of all that execution has met or passed over.
    pub fn spans(&self) -> FxHashSet<Span> {
        let met = self
            .instances
            .iter()
            .map(|instance| instance.directive.span);
        met.chain(self.passed_over.keys().copied()).collect()
    }

    /// One directive for each property and assumption, in the order of the source.
    pub fn finish(mut self, aig: &mut Aig, warnings: &mut Warnings) -> Vec<Directive> {
        self.add_passed_over();
        self.instances
            .sort_by_key(|instance| (instance.directive.span, instance.site));
        for same_text in self
            .instances
            .chunk_by_mut(|one, next| one.directive.span == next.directive.span)
        {
            share_reach(same_text, aig, warnings);
        }
        let mut groups: IndexMap<_, Vec<Directive>> = IndexMap::new();
        for Instance {
            directive,
            site,
            repeat,
            ..
        } in self.instances
        {
            let name = directive.name.clone();
            let key = (directive.span, site, name, repeat, directive.clock);
            groups.entry(key).or_default().push(directive);
        }
        groups
            .into_values()
            .map(|group| merge(group, aig))
            .collect()
    }

    /// A directive that control never reaches never starts. It still gets its verdict.
    fn add_passed_over(&mut self) {
        let passed_over = std::mem::take(&mut self.passed_over);
        let met = self.spans();
        for (span, (name, kind)) in passed_over {
            if met.contains(&span) {
                continue;
            }
            let body = match kind {
                DirectiveKind::Guarantee => Body::Guarantee {
                    parts: vec![Automaton::default()],
                    within: None,
                },
                _ => Body::Property(Property::TRUE),
            };
            self.add(Directive::new(
                name,
                kind,
                span,
                Start::whenever(Lit::FALSE),
                body,
            ));
        }
    }

    /// Tells apart directives that have the same name through no fault of the user's.
    pub fn name_apart(
        directives: &mut [Directive],
        sources: &Sources,
    ) -> Result<(), Vec<Diagnostic>> {
        let mut counts: FxHashMap<String, usize> = FxHashMap::default();
        let mut owners: FxHashMap<String, Span> = FxHashMap::default();
        let mut errors = vec![];
        for directive in directives {
            if directive.kind == DirectiveKind::Assume {
                continue;
            }
            // Code that never runs may hold both arms of a choice, each with its own `p`.
            if directive.start.begins != Lit::FALSE {
                let owner = *owners
                    .entry(directive.name.clone())
                    .or_insert(directive.span);
                let is_users_name =
                    !directive.name.contains(':') && directive.kind != DirectiveKind::Guarantee;
                if owner != directive.span && is_users_name {
                    let message = format!(
                        "the property at {} is called `{}` too",
                        sources.location(owner),
                        directive.name
                    );
                    errors.push(
                        Diagnostic::at(directive.span, message)
                            .help("give each property a name of its own"),
                    );
                }
            }
            let count = counts.entry(directive.name.clone()).or_default();
            *count += 1;
            if *count > 1 {
                directive.name += &format!("#{count}");
            }
        }
        if errors.is_empty() {
            Ok(())
        } else {
            Err(errors)
        }
    }
}

/// A directive counts as reached if any instance is, since data may well rule out one turn of a
/// loop.
fn share_reach(instances: &mut [Instance], aig: &mut Aig, warnings: &mut Warnings) {
    let mut shared = instances[0].directive.reached;
    let is_post = shared.is_some_and(|trigger| trigger.event == Event::Ended);
    if instances.iter().all(|instance| instance.is_dead) && !is_post {
        warnings.add_unreachable_directive(instances[0].directive.span);
        shared = None;
    }
    for instance in &instances[1..] {
        match (&mut shared, instance.directive.reached) {
            (Some(shared), Some(own)) => shared.happens = aig.or(shared.happens, own.happens),
            _ => shared = None,
        }
    }
    for instance in instances {
        instance.directive.reached = shared;
    }
}

/// Makes one directive of its instances.
fn merge(instances: Vec<Directive>, aig: &mut Aig) -> Directive {
    let mut instances = instances.into_iter();
    let mut merged = instances.next().expect("a group has a member");
    let mut bodies = vec![(merged.start.begins, merged.body)];
    for instance in instances {
        let begins = instance.start.begins;
        merged.start.begins = aig.or(merged.start.begins, begins);
        merged.spoilt = aig.or(merged.spoilt, instance.spoilt);
        merged.reads.extend(instance.reads);
        match bodies.iter_mut().find(|(_, body)| *body == instance.body) {
            Some((shared, _)) => *shared = aig.or(*shared, begins),
            None => {
                merged.copies += instance.copies;
                bodies.push((begins, instance.body));
            }
        }
    }
    merged.reads.sort_unstable();
    merged.reads.dedup();
    merged.body = if bodies.len() == 1 {
        bodies.remove(0).1
    } else {
        Body::of_copies(bodies, aig)
    };
    merged
}
