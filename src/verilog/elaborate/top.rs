//! Picks the top module, and elaborates all that is below it.

use rustc_hash::FxHashSet;

use super::binds::{binds_among, only_binds};
use super::elaborator::{Elaborator, Settings};
use super::fault::{Bound, Fault};
use super::instances::has_blackbox_attribute;
use super::scopes::{Instance, ScopeId, Scopes};
use crate::circuit::Freedom;
use crate::source::{Diagnostic, ErrorKind, Sources, Text};
use crate::verilog::design::{Design, Location, ProcessKind};
use crate::verilog::syntax::ast::{self, Compilation, Declaration, Item, Unit, UnitKind};

pub struct Elaborated {
    pub design: Design,
    pub warnings: Vec<(&'static str, Diagnostic)>,
    /// What is not modelled, and has no process to speak for it.
    pub passed_over: Vec<Diagnostic>,
    /// The names of `-D` that have set a parameter.
    pub used_defines: Vec<Text>,
}

pub fn elaborate<'a>(
    compilation: &'a Compilation,
    settings: &'a Settings<'a>,
    sources: &'a mut Sources,
) -> Result<Elaborated, Vec<Diagnostic>> {
    let mut elaborator = Elaborator::new(settings, sources);
    let done = elaborator.elaborate_all(compilation);
    elaborator.attempt(Scopes::COMPILATION, done);
    let Elaborator {
        design,
        findings,
        layout,
        ..
    } = elaborator;
    if !findings.errors.is_empty() {
        return Err(findings.errors);
    }
    Ok(Elaborated {
        design,
        warnings: findings.warnings,
        passed_over: findings.passed_over,
        used_defines: layout.used_defines,
    })
}

fn usage(message: String) -> Diagnostic {
    Diagnostic::new(message).of_kind(ErrorKind::Usage)
}

impl<'a> Elaborator<'a> {
    fn elaborate_all(&mut self, compilation: &'a Compilation) -> Bound<()> {
        for unit in &compilation.units {
            let entered = self.enter_unit(unit);
            self.attempt(Scopes::COMPILATION, entered);
        }
        self.declare_items(Scopes::COMPILATION, &compilation.items);
        let used = used_units(compilation);
        let unit = self.top_unit(compilation, &used)?;
        self.ensure_parsed(&unit.mistakes)?;
        self.design.top = unit.name.text.clone();
        let top = self.add_instance(
            Scopes::COMPILATION,
            Instance::unconnected(unit, unit.name.span),
            Location::default(),
        )?;
        let visitor = self.visitor(top, unit.name.span)?;

        let unused = compilation
            .units
            .iter()
            .filter(|each| !used.contains(&each.name.text) && !std::ptr::eq(*each, unit));
        let outside = unused
            .filter(|unit| only_binds(unit))
            .map(|unit| &unit.items)
            .chain([&compilation.items]);
        let binds = outside.flat_map(|items| binds_among(items));
        self.layout.binds.extend(binds.map(|bind| (visitor, bind)));
        self.expand_with_binds();
        self.run_jobs();
        if self.findings.errors.is_empty() {
            self.collapse_ports();
        }
        self.free_open_interfaces();
        for cut in &self.settings.cuts {
            let freed = self.cut(visitor, cut);
            self.attempt(top, freed);
        }
        self.look_for_leftovers(compilation, &used)?;
        if self.settings.wants_constants && self.findings.errors.is_empty() {
            self.offer_packages(compilation);
        }
        Ok(())
    }

    fn run_jobs(&mut self) {
        while let Some((scope, job)) = self.layout.jobs.pop_front()
            && !self.findings.must_stop()
        {
            let done = self.run_job(scope, job);
            self.attempt(scope, done);
            // The ports of a black box may be the first to name one of its interfaces.
            self.expand_instances();
        }
    }

    fn is_from_library(&self, unit: &Unit) -> bool {
        let files = &self.settings.library_files;
        unit.is_from_library
            || !files.is_empty() && files.contains(&self.sources.place(unit.name.span).file.name)
    }

    fn enter_unit(&mut self, unit: &'a Unit) -> Bound<()> {
        let yields = self.is_from_library(unit);
        let units = match unit.kind {
            UnitKind::Package => &mut self.layout.packages,
            _ => &mut self.layout.units,
        };
        let first = *units.entry(unit.name.text.clone()).or_insert(unit);
        if std::ptr::eq(first, unit) || yields {
            return Ok(());
        }
        let [first, again] = [first, unit].map(|each| self.sources.location(each.name.span));
        // A file may be both given and included.
        if first == again {
            return Ok(());
        }
        let error = Diagnostic::at(
            unit.name.span,
            format!("`{}` is declared twice", unit.name.text),
        );
        Err(error
            .help(format!("the first declaration is at {first}"))
            .into())
    }

    fn top_unit(
        &mut self,
        compilation: &'a Compilation,
        used: &FxHashSet<&Text>,
    ) -> Bound<&'a Unit> {
        if let Some(name) = self.settings.top {
            let name = name.trim_start_matches('\\');
            return self.layout.units.get(name).copied().ok_or_else(|| {
                let error = usage(format!(
                    "`{name}` is no name of a Verilog module in these files"
                ));
                error
                    .suggest(name, self.layout.units.keys().map(|name| &**name))
                    .into()
            });
        }
        let mut candidates: Vec<&Unit> = compilation.units.iter().collect();
        candidates.retain(|unit| {
            let is_kept = self
                .layout
                .units
                .get(&unit.name.text)
                .is_some_and(|kept| std::ptr::eq(*kept, *unit));
            let is_helper =
                self.is_from_library(unit) || only_binds(unit) || has_blackbox_attribute(unit);
            unit.kind == UnitKind::Module
                && is_kept
                && !is_helper
                && !used.contains(&unit.name.text)
        });
        if let [top] = candidates[..] {
            return Ok(top);
        }
        // A mistake may have hidden an instance.
        for unit in compilation
            .units
            .iter()
            .filter(|unit| unit.kind == UnitKind::Module)
        {
            self.ensure_parsed(&unit.mistakes)?;
        }
        if candidates.is_empty() {
            return Err(Diagnostic::new("the Verilog has no top module")
                .of_kind(ErrorKind::Meaning)
                .into());
        }
        let names: Vec<&str> = candidates.iter().map(|unit| &*unit.name.text).collect();
        Err(usage(format!(
            "each of {} could be the top module",
            names.join(", ")
        ))
        .help("pick one with `--top NAME`")
        .into())
    }

    fn cut(&mut self, scope: ScopeId, signal: &'a ast::Expr) -> Bound<()> {
        let target = self.target(scope, signal)?;
        let cause = Freedom::Asked(format!("the cut `{}`", self.sources.quote(signal.span)));
        self.add_process(scope, ProcessKind::Force(vec![target], cause), signal.span);
        Ok(())
    }

    /// What was written or asked for, and has come to nothing.
    fn look_for_leftovers(
        &mut self,
        compilation: &'a Compilation,
        used: &FxHashSet<&Text>,
    ) -> Bound<()> {
        if !self.findings.errors.is_empty() {
            return Ok(());
        }
        let instances = self
            .layout
            .instances
            .iter()
            .filter_map(|&scope| self.scopes.as_instance(scope));
        let present: FxHashSet<&Text> = instances
            .map(|instance| instance.unit)
            .map(|unit: &'a Unit| &unit.name.text)
            .collect();
        for unit in compilation
            .units
            .iter()
            .filter(|unit| !present.contains(&unit.name.text))
        {
            if !only_binds(unit) && !used.contains(&unit.name.text) {
                self.warn_of_binds_in(unit);
                self.warn_of_defparams_in(unit);
            }
        }
        for item in &compilation.items {
            match item {
                Item::Skipped(skipped) => self
                    .findings
                    .passed_over
                    .push(Fault::unmodelled(skipped.span, skipped.what).into_diagnostic()),
                Item::Declaration(declaration @ Declaration::Import(_)) => {
                    self.resolve_all(Scopes::COMPILATION, declaration)
                }
                _ => {}
            }
        }
        for (scope, assign) in std::mem::take(&mut self.layout.defparams).into_values() {
            let error = Diagnostic::at(assign.target.span, "this `defparam` sets nothing");
            let help = "it must name a parameter of an instance below it";
            self.attempt::<()>(scope, Err(error.help(help).into()));
        }
        match self
            .settings
            .blackboxes
            .iter()
            .find(|name| !self.layout.used_blackboxes.contains(name.as_str()))
        {
            Some(name) => {
                let error = usage(format!(
                    "`--blackbox {name}` names no module that the design instantiates"
                ));
                Err(error
                    .suggest(name, present.iter().map(|name| &***name))
                    .into())
            }
            None => Ok(()),
        }
    }
}

/// The units that another instantiates, or that a `bind` does.
fn used_units(compilation: &Compilation) -> FxHashSet<&Text> {
    let mut used = FxHashSet::default();
    for unit in &compilation.units {
        let names = unit.instantiates.iter().map(|name| &name.text);
        used.extend(names.filter(|name| **name != unit.name.text));
    }
    used.extend(
        binds_among(&compilation.items)
            .into_iter()
            .map(|bind| &bind.instances.unit.text),
    );
    used
}
