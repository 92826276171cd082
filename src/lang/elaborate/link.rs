//! From the draft to the circuit: each placeholder is replaced by what it stands for.
//!
//! That is also where a wire that depends on itself shows. Inputs and latches keep their order.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Design;
use super::elaborator::Elaborator;
use crate::aig::{Aig, Lit, Node, Var, VarMap, Word};
use crate::circuit::{Reading, Role};
use crate::lang::syntax::ast::DirectiveKind;
use crate::property::Body;
use crate::source::{Diagnostic, Fallible};

#[derive(Clone, Copy)]
enum Image {
    Unvisited,
    InProgress,
    Known(Lit),
}

struct Linker<'a> {
    draft: &'a Aig,
    definitions: &'a FxHashMap<Var, Lit>,
    /// The bits of the wire that each placeholder is a bit of.
    wires: FxHashMap<Var, Word>,
    aig: Aig,
    images: VarMap<Image>,
    /// The nodes of the first loop that was found.
    first_loop: Option<Vec<Var>>,
}

impl Linker<'_> {
    fn known(&self, lit: Lit) -> Result<Lit, Var> {
        match self.images[lit.var()] {
            Image::Known(image) => Ok(image.negate_if(lit.is_negated())),
            _ => Err(lit.var()),
        }
    }

    fn build(&mut self, var: Var) -> Result<Lit, Var> {
        match self.draft.node(var) {
            // A false fan-in hides the other, and with it a loop that is never closed.
            Node::And(left, right) => match (self.known(left), self.known(right)) {
                (Ok(Lit::FALSE), _) | (_, Ok(Lit::FALSE)) => Ok(Lit::FALSE),
                (left, right) => Ok(self.aig.and(left?, right?)),
            },
            _ => {
                // A wire is known as a whole, so none of its bits may depend on another.
                match self.wires.get(&var) {
                    Some(wire) if wire.bit(0).var() != var => _ = self.known(wire.bit(0))?,
                    Some(wire) => {
                        let definitions = (0..wire.width())
                            .filter_map(|bit| self.definitions.get(&wire.bit(bit).var()));
                        definitions
                            .into_iter()
                            .try_for_each(|&definition| self.known(definition).map(drop))?;
                    }
                    None => {}
                }
                self.known(self.definitions[&var])
            }
        }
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
                    self.first_loop.get_or_insert_with(|| {
                        stack
                            .iter()
                            .copied()
                            .skip_while(|&var| var != repeated)
                            .collect()
                    });
                    Lit::FALSE
                }
            };
            self.images[var] = Image::Known(image);
            stack.pop();
        }
        self.known(lit).unwrap_or(Lit::FALSE)
    }

    fn update(&mut self, lit: &mut Lit) {
        *lit = self.lit(*lit);
    }

    fn word(&mut self, word: &Word) -> Word {
        word.map(|bit| self.lit(bit))
    }
}

pub fn link(
    mut elaborator: Elaborator,
    mut probes: Vec<Vec<Reading>>,
    imported_nodes: usize,
) -> Fallible<Design> {
    find_spoilt_assumptions(&mut elaborator);
    let (draft, definitions) = (&elaborator.aig, &elaborator.definitions);
    let wires = elaborator
        .signals
        .iter()
        .filter(|signal| signal.role == Role::Wire && signal.ty.width > 1);
    let wires = wires
        .flat_map(|wire| {
            (0..wire.ty.width).map(|bit| (wire.word.bit(bit).var(), wire.word.clone()))
        })
        .collect();
    let mut linker = Linker {
        draft,
        definitions,
        wires,
        aig: Aig::default(),
        images: draft.map(Image::Unvisited),
        first_loop: None,
    };
    linker.images[Lit::FALSE.var()] = Image::Known(Lit::FALSE);
    for &input in draft
        .inputs()
        .iter()
        .filter(|input| !definitions.contains_key(input))
    {
        linker.images[input] = Image::Known(linker.aig.input());
    }
    for latch in draft.latches() {
        linker.images[latch.var] = Image::Known(linker.aig.latch(latch.reset));
    }
    let imported_nodes = (0..imported_nodes)
        .map(|index| linker.lit(Var::at(index).lit()))
        .collect();
    for latch in draft.latches() {
        let (image, next) = (linker.lit(latch.var.lit()), linker.lit(latch.next));
        linker.aig.set_next(image, next);
    }

    let mut signals = elaborator.signals.clone();
    for signal in &mut signals {
        signal.word = linker.word(&signal.word);
        signal
            .free_bits
            .iter_mut()
            .for_each(|bit| linker.update(bit));
    }
    for directive in &mut elaborator.directives {
        linker.update(&mut directive.start.begins);
        linker.update(&mut directive.spoilt);
        match &mut directive.body {
            Body::Property(property) => property.visit_lits(&mut |lit| linker.update(lit)),
            Body::Guarantee { parts, .. } => parts
                .iter_mut()
                .for_each(|part| part.visit_lits(&mut |lit| linker.update(lit))),
            Body::Hazard(_, goes_wrong) => linker.update(goes_wrong),
        }
    }
    let mut journal = std::mem::take(&mut elaborator.journal);
    journal
        .statements
        .iter_mut()
        .for_each(|(_, runs)| linker.update(runs));
    journal
        .writes
        .iter_mut()
        .for_each(|write| linker.update(&mut write.happens));
    for reading in journal
        .writes
        .iter_mut()
        .flat_map(|write| &mut write.readings)
        .chain(probes.iter_mut().flatten())
    {
        reading.word = linker.word(&reading.word);
    }
    let running = linker.lit(elaborator.running);

    if let Some(nodes) = linker.first_loop {
        return Err(describe_loop(&nodes, &elaborator));
    }
    let warnings = elaborator
        .warnings
        .into_iter()
        .map(|((code, _), warning)| (code, warning))
        .collect();
    Ok(Design {
        aig: linker.aig,
        imported_nodes,
        running,
        signals,
        directives: elaborator.directives,
        journal,
        probes,
        warnings,
    })
}

/// Adds to each assumption the cuts behind the registers and wires that it reads within a cycle.
fn find_spoilt_assumptions(
    Elaborator {
        aig,
        definitions,
        spoilt,
        directives,
        ..
    }: &mut Elaborator,
) {
    for directive in directives
        .iter_mut()
        .filter(|directive| directive.kind == DirectiveKind::Assume && !spoilt.is_empty())
    {
        let (mut stack, mut seen) = (vec![directive.start.begins], FxHashSet::default());
        if let Body::Property(property) = &mut directive.body {
            property.visit_lits(&mut |lit| stack.push(*lit));
        }
        while let Some(var) = stack.pop().map(Lit::var) {
            if seen.insert(var) {
                directive.spoilt = aig.or(
                    directive.spoilt,
                    spoilt.get(&var).copied().unwrap_or(Lit::FALSE),
                );
                match aig.node(var) {
                    Node::And(left, right) => stack.extend([left, right]),
                    _ => stack.extend(definitions.get(&var)),
                }
            }
        }
    }
}

fn describe_loop(nodes: &[Var], elaborator: &Elaborator) -> Diagnostic {
    let mut owners = FxHashMap::default();
    for (slot, signal) in elaborator.signals.iter().enumerate() {
        owners.extend(
            signal
                .word
                .low_bits(signal.ty.width)
                .into_iter()
                .map(|bit| (bit.var(), slot)),
        );
    }
    let mut slots: Vec<usize> = nodes
        .iter()
        .filter_map(|node| owners.get(node).copied())
        .collect();
    slots.dedup();
    let Some(&first) = slots.first() else {
        return Diagnostic::new("a signal depends on itself within one cycle");
    };
    let names: Vec<&str> = slots
        .iter()
        .chain([&first])
        .map(|&slot| &*elaborator.signals[slot].name)
        .collect();
    let mut error = Diagnostic::new(format!(
        "`{}` depends on itself within one cycle: {}",
        names[0],
        names.join(" needs ")
    ))
    .help("break the loop with a register");
    error.span = elaborator.signal_spans[first];
    error
}
