//! A transition system, and copies of it that remember where they came from.
//!
//! Invariant: a copy lists its inputs, then its latches, then its gates, each in the order of the
//! original. Witness files rely on that order, and so does [`Merge`].

use super::{Aig, Lit, Node, Trace, Var, VarMap};

/// How large a circuit is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Size {
    /// Primary inputs, the monitors' free inputs among them.
    pub inputs: usize,
    /// One-bit registers.
    pub latches: usize,
    /// Two-input AND gates.
    pub ands: usize,
}

/// A circuit whose runs count for as long as every constraint has held.
#[derive(Clone, Debug, Default)]
pub struct System {
    pub aig: Aig,
    pub constraints: Vec<Lit>,
    /// The signals of interest. Copies keep their positions.
    pub outputs: Vec<Lit>,
}

/// The claim that `node` always equals the earlier literal `into`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Merge {
    pub node: Var,
    pub into: Lit,
}

/// The way back from a copy to its original.
#[derive(Clone, Debug)]
pub struct Origin {
    originals: Vec<Lit>,
}

impl Origin {
    pub fn identity(aig: &Aig) -> Origin {
        Origin {
            originals: aig.nodes().map(|(var, _)| var.lit()).collect(),
        }
    }

    /// For a copy with the same inputs and latches but other gates, which have no original.
    pub fn leaves_only(aig: &Aig) -> Origin {
        let is_gate = |node| matches!(node, Node::And(..));
        Origin {
            originals: aig
                .nodes()
                .take_while(|&(_, node)| !is_gate(node))
                .map(|(var, _)| var.lit())
                .collect(),
        }
    }

    /// Whether `var` of the copy has an original.
    pub fn knows(&self, var: Var) -> bool {
        var.index() < self.originals.len()
    }

    pub fn lit(&self, lit: Lit) -> Lit {
        self.originals[lit.var().index()].negate_if(lit.is_negated())
    }

    /// The way back through `self` and then `earlier`.
    pub fn then(&self, earlier: &Origin) -> Origin {
        let known = self
            .originals
            .iter()
            .take_while(|lit| earlier.knows(lit.var()));
        Origin {
            originals: known.map(|&lit| earlier.lit(lit)).collect(),
        }
    }

    /// The position, among the original's inputs or latches, of the copy's input or latch `var`.
    /// There is none if the copy was made of an extension of `original` that added `var`.
    fn position(&self, var: Var, original: &Aig) -> Option<usize> {
        let var = self.knows(var).then(|| self.lit(var.lit()).var())?;
        match (var.index() < original.node_count()).then(|| original.node(var))? {
            Node::Input(position) | Node::Latch(position) => Some(position as usize),
            Node::False | Node::And(..) => None,
        }
    }

    /// The run of `original` that `trace` of `copy` stands for. What the copy lacks is 0.
    pub fn lift(&self, trace: &Trace, copy: &Aig, original: &Aig) -> Trace {
        let mut lifted = Trace::zeros(original, trace.cycles());
        self.overlay(trace, copy, original, &mut lifted);
        lifted
    }

    /// Writes `trace` of `copy` into `lifted`, a run of `original`.
    pub fn overlay(&self, trace: &Trace, copy: &Aig, original: &Aig, lifted: &mut Trace) {
        let scatter = |positions: &[Option<usize>], values: &[bool], into: &mut [bool]| {
            let placed = positions
                .iter()
                .zip(values)
                .filter_map(|(position, &value)| Some(((*position)?, value)));
            placed.for_each(|(position, value)| into[position] = value);
        };
        let latches: Vec<_> = copy
            .latches()
            .iter()
            .map(|latch| self.position(latch.var, original))
            .collect();
        let inputs: Vec<_> = copy
            .inputs()
            .iter()
            .map(|&input| self.position(input, original))
            .collect();
        scatter(&latches, &trace.initial, &mut lifted.initial);
        trace
            .inputs
            .iter()
            .zip(&mut lifted.inputs)
            .for_each(|(row, into)| scatter(&inputs, row, into));
    }

    /// The part of `trace` of `original` that `copy` sees.
    pub fn project(&self, trace: &Trace, copy: &Aig, original: &Aig) -> Trace {
        let value = |var: Var, values: &[bool]| {
            self.position(var, original)
                .is_some_and(|position| values[position])
        };
        let row = |row: &Vec<bool>| {
            copy.inputs()
                .iter()
                .map(|&input| value(input, row))
                .collect()
        };
        Trace {
            initial: copy
                .latches()
                .iter()
                .map(|latch| value(latch.var, &trace.initial))
                .collect(),
            inputs: trace.inputs.iter().map(row).collect(),
        }
    }
}

impl System {
    /// The cone of influence of `outputs` and the constraints.
    pub fn cone(&self, outputs: &[Lit]) -> (System, Origin) {
        System::cone_of(&self.aig, &self.constraints, outputs)
    }

    pub fn cone_of(aig: &Aig, constraints: &[Lit], outputs: &[Lit]) -> (System, Origin) {
        let kept = aig.cone(outputs.iter().chain(constraints).copied());
        let (copy, images) = copy(aig, &kept, &aig.map(None));
        let origin = origin_of(aig, &copy, &kept, &images);
        (
            System {
                aig: copy,
                constraints: images.images(constraints),
                outputs: images.images(outputs),
            },
            origin,
        )
    }

    /// A copy in which each merged node is replaced. The third result is every merge that took
    /// place, also those that structural hashing drew from `merges`.
    pub fn merged(&self, merges: &[Merge]) -> (System, Origin, Vec<Merge>) {
        let mut replacements = self.aig.map(None);
        merges
            .iter()
            .for_each(|merge| replacements[merge.node] = Some(merge.into));
        let everything = self.aig.map(true);
        let (aig, images) = copy(&self.aig, &everything, &replacements);
        let origin = origin_of(&self.aig, &aig, &everything, &images);
        let all_merges = (self.aig.nodes())
            .map(|(node, _)| Merge {
                node,
                into: origin.lit(images[node]),
            })
            .filter(|merge| merge.into.var() != merge.node)
            .collect();
        let mut constraints = images.images(&self.constraints);
        constraints.retain(|&constraint| constraint != Lit::TRUE);
        let (trimmed, trimmed_origin) =
            System::cone_of(&aig, &constraints, &images.images(&self.outputs));
        (trimmed, trimmed_origin.then(&origin), all_merges)
    }

    /// The outputs, constraints and next-state functions: all that a cycle must compute.
    pub fn roots(&self) -> impl Iterator<Item = Lit> + '_ {
        let next_states = self.aig.latches().iter().map(|latch| latch.next);
        self.outputs
            .iter()
            .chain(&self.constraints)
            .copied()
            .chain(next_states)
    }

    /// How many gates and roots read each node.
    pub fn fanouts(&self) -> VarMap<u32> {
        let mut counts = self.aig.map(0);
        let fanins = self.aig.gates().flat_map(|(_, left, right)| [left, right]);
        fanins
            .chain(self.roots())
            .for_each(|lit| counts[lit.var()] += 1);
        counts
    }
}

fn copy(aig: &Aig, kept: &VarMap<bool>, replacements: &VarMap<Option<Lit>>) -> (Aig, VarMap<Lit>) {
    let mut copy = Aig::default();
    let mut images = aig.map(Lit::FALSE);
    for &input in aig.inputs().iter().filter(|&&input| kept[input]) {
        images[input] = copy.input();
    }
    for latch in aig.latches().iter().filter(|latch| kept[latch.var]) {
        images[latch.var] = replacements[latch.var]
            .map_or_else(|| copy.latch(latch.reset), |into| images.image(into));
    }
    for (gate, left, right) in aig.gates().filter(|&(gate, ..)| kept[gate]) {
        images[gate] = match replacements[gate] {
            Some(into) => images.image(into),
            None => copy.and(images.image(left), images.image(right)),
        };
    }
    for latch in aig
        .latches()
        .iter()
        .filter(|latch| kept[latch.var] && replacements[latch.var].is_none())
    {
        copy.set_next(images[latch.var], images.image(latch.next));
    }
    (copy, images)
}

/// Each node of `copy` comes from the first node that maps to it.
fn origin_of(aig: &Aig, copy: &Aig, kept: &VarMap<bool>, images: &VarMap<Lit>) -> Origin {
    let mut originals = vec![Lit::FALSE; copy.node_count()];
    for (var, _) in aig
        .nodes()
        .rev()
        .filter(|&(var, _)| kept[var] && !images[var].is_constant())
    {
        originals[images[var].var().index()] = var.lit().negate_if(images[var].is_negated());
    }
    Origin { originals }
}
