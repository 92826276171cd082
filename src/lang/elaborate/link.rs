//! From the draft to the circuit: each placeholder is replaced by what it stands for.
//!
//! That is also where a wire that depends on itself shows. Inputs and latches keep their order, but
//! for the late ones, which go last. Witnesses rely on that.

use rustc_hash::FxHashMap;

use super::execute::Executor;
use super::state::{Directives, Draft, Globals, Signals};
use crate::aig::{Aig, Lit, Node, Var, VarMap, Word};
use crate::circuit::{Journal, Role, Signal};
use crate::property::Directive;
use crate::source::Diagnostic;

pub struct Design {
    pub aig: Aig,
    /// Where the nodes of the imported circuit are now.
    pub imported_nodes: VarMap<Lit>,
    /// Holds from the cycle in which the properties start.
    pub running: Lit,
    pub signals: Vec<Signal>,
    pub directives: Vec<Directive>,
    pub journal: Journal,
    pub globals: Globals,
    /// Each with its code.
    pub warnings: Vec<(&'static str, Diagnostic)>,
}

#[derive(Clone, Copy)]
enum Image {
    Unvisited,
    InProgress,
    Known(Lit),
}

struct Linker<'a> {
    draft: &'a Draft,
    /// For each bit of a wire that has several, all of them.
    wires: FxHashMap<Var, &'a Word>,
    aig: Aig,
    images: VarMap<Image>,
    /// The nodes of the first loop that was found.
    first_loop: Option<Vec<Var>>,
}

/// The first `imported_nodes` of the draft are those of the imported circuit.
pub fn link(executor: Executor, imported_nodes: usize) -> Result<Design, Vec<Diagnostic>> {
    let Executor {
        sources,
        mut draft,
        clock,
        domains,
        scopes,
        signals,
        directives,
        mut hazards,
        recorder,
        mut warnings,
        ..
    } = executor;
    let mut directives = directives.finish(&mut draft, &mut warnings);
    if domains.are_mixed() {
        hazards.check_cuts_in_every_step();
    }
    let checks = hazards.into_checks(&mut draft, clock, &mut directives);
    directives.extend(checks);
    directives.sort_by_key(|directive| directive.span);
    Directives::name_apart(&mut directives, sources)?;

    domains.make_flip_flops(&mut draft);
    let mut linker = Linker::new(&draft, &signals);
    let imported_nodes = (0..imported_nodes)
        .map(|index| linker.lit(Var::at(index).lit()))
        .collect();
    let latches = draft.latches().iter();
    for latch in latches.filter(|latch| draft.definition(latch.var).is_none()) {
        let image = linker.lit(latch.var.lit());
        let next = linker.lit(latch.next);
        linker.aig.set_next(image, next);
    }
    let linked = signals
        .entries()
        .iter()
        .map(|entry| linker.signal(&entry.signal))
        .collect();
    for directive in &mut directives {
        directive.visit_lits(&mut |lit| *lit = linker.lit(*lit));
    }
    let mut journal = recorder.into_journal();
    for id in signals.ids() {
        if let Some(edge) = domains.clock(domains.of_signal(id)).edge {
            journal.edges.insert(id, edge.arrives);
        }
    }
    journal.map_lits(&mut |lit| linker.lit(lit));
    let running = linker.lit(clock.running);

    if let Some(nodes) = linker.first_loop {
        return Err(vec![describe_loop(&nodes, &signals)]);
    }
    let (globals, warnings) = (scopes.globals, warnings.into_list());
    Ok(Design {
        aig: linker.aig,
        imported_nodes,
        running,
        signals: linked,
        directives,
        journal,
        globals,
        warnings,
    })
}

impl<'a> Linker<'a> {
    fn new(draft: &'a Draft, signals: &'a Signals) -> Linker<'a> {
        let mut wires = FxHashMap::default();
        for signal in signals.entries().iter().map(|entry| &entry.signal) {
            if signal.role == Role::Wire && signal.ty.width > 1 {
                wires.extend(
                    (0..signal.ty.width).map(|bit| (signal.word.bit(bit).var(), &signal.word)),
                );
            }
        }

        let mut aig = Aig::default();
        let mut images = draft.map(Image::Unvisited);
        images[Lit::FALSE.var()] = Image::Known(Lit::FALSE);
        let leaves = draft
            .leaves()
            .filter(|&leaf| draft.definition(leaf).is_none());
        let (late, early): (Vec<Var>, Vec<Var>) = leaves.partition(|&leaf| draft.is_late(leaf));
        for leaf in early.into_iter().chain(late) {
            images[leaf] = Image::Known(match draft.as_latch(leaf) {
                Some(latch) => aig.latch(latch.reset),
                None => aig.input(),
            });
        }
        Linker {
            draft,
            wires,
            aig,
            images,
            first_loop: None,
        }
    }

    /// Its image, or else the node that is still to be built.
    fn known(&self, lit: Lit) -> Result<Lit, Var> {
        match self.images[lit.var()] {
            Image::Known(image) => Ok(image.negate_if(lit.is_negated())),
            Image::Unvisited | Image::InProgress => Err(lit.var()),
        }
    }

    /// Its image, or else a node that must be built first.
    fn build(&mut self, var: Var) -> Result<Lit, Var> {
        if let Node::And(left, right) = self.draft.node(var) {
            return match (self.known(left), self.known(right)) {
                // A false fan-in hides the other, and with it a loop that is never closed.
                (Ok(Lit::FALSE), _) | (_, Ok(Lit::FALSE)) => Ok(Lit::FALSE),
                (left, right) => Ok(self.aig.and(left?, right?)),
            };
        }
        // A wire is known as a whole, so none of its bits may depend on another. Its first bit
        // waits for all definitions, and the others wait for that bit.
        match self.wires.get(&var) {
            Some(wire) if wire.bit(0).var() != var => _ = self.known(wire.bit(0))?,
            Some(wire) => {
                for definition in
                    (0..wire.width()).filter_map(|bit| self.draft.definition(wire.bit(bit).var()))
                {
                    self.known(definition)?;
                }
            }
            None => {}
        }
        self.known(
            self.draft
                .definition(var)
                .expect("every other leaf has its image"),
        )
    }

    fn lit(&mut self, lit: Lit) -> Lit {
        let mut stack: Vec<Var> = self.known(lit).err().into_iter().collect();
        while let Some(&var) = stack.last() {
            self.images[var] = Image::InProgress;
            let image = match self.build(var) {
                Ok(image) => image,
                Err(missing) if matches!(self.images[missing], Image::Unvisited) => {
                    stack.push(missing);
                    continue;
                }
                Err(repeated) => {
                    let round = stack.iter().copied().skip_while(|&var| var != repeated);
                    self.first_loop.get_or_insert_with(|| round.collect());
                    Lit::FALSE
                }
            };
            self.images[var] = Image::Known(image);
            stack.pop();
        }
        self.known(lit).unwrap_or(Lit::FALSE)
    }

    fn signal(&mut self, signal: &Signal) -> Signal {
        let word = signal.word.map(|bit| self.lit(bit));
        let free_bits = signal.free_bits.iter().map(|&bit| self.lit(bit)).collect();
        Signal {
            word,
            free_bits,
            ..signal.clone()
        }
    }
}

fn describe_loop(nodes: &[Var], signals: &Signals) -> Diagnostic {
    let mut owners = FxHashMap::default();
    for id in signals.ids() {
        owners.extend(
            signals
                .visible_bits(id)
                .into_iter()
                .map(|bit| (bit.var(), id)),
        );
    }
    let mut ids: Vec<_> = nodes
        .iter()
        .filter_map(|node| owners.get(node).copied())
        .collect();
    ids.dedup();
    let Some(&first) = ids.first() else {
        return Diagnostic::new("a signal depends on itself within one cycle");
    };
    ids.push(first);
    let names: Vec<&str> = ids
        .iter()
        .map(|id| &*signals.entries()[id.0].signal.name)
        .collect();
    let message = format!(
        "`{}` depends on itself within one cycle: {}",
        names[0],
        names.join(" needs ")
    );
    let mut error = Diagnostic::new(message).help("break the loop with a register");
    error.span = signals.entries()[first.0].span;
    error
}
