//! Gives each latch of the monitors the clock that it waits for.
//!
//! For a design with several clocks, the reader has given each edge a *tick*: an input that enables
//! what happens at that edge. A latch that reads a tick becomes a flip-flop of that clock, where the
//! tick is 1 and all others are 0. One that reads none is copied for each clock that reads it.

use rustc_hash::FxHashMap;

use crate::aig::{Aig, Lit, Node, System, VarMap};
use crate::circuit::Tap;
use crate::source::{Diagnostic, Fallible};

/// The monitors, as they are written out.
pub struct Clocked {
    pub system: System,
    /// For each input, its literal in the miter.
    pub inputs: Vec<Lit>,
    /// For each latch, what rises at its edge. There is nothing for the module's own clock.
    pub clocks: Vec<Option<Lit>>,
}

/// The ticks that a node reads within the cycle.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Domain {
    None,
    /// The one at this position.
    One(usize),
    Several,
}

impl Domain {
    fn joined(self, other: Domain) -> Domain {
        match (self, other) {
            (Domain::None, only) | (only, Domain::None) => only,
            _ if self == other => self,
            _ => Domain::Several,
        }
    }
}

impl Clocked {
    pub fn new(aig: &Aig, ticks: &[Tap], outputs: &[Lit]) -> Fallible<Clocked> {
        if ticks.is_empty() {
            let (system, origin) = System::cone_of(aig, &[], outputs);
            let inputs = system.aig.inputs().iter();
            return Ok(Clocked {
                inputs: inputs.map(|input| origin.lit(input.lit())).collect(),
                clocks: vec![None; system.aig.latches().len()],
                system,
            });
        }
        let mut splitter = Splitter::new(aig, ticks);
        let outputs: Vec<Lit> = outputs.iter().map(|&lit| splitter.root(lit)).collect();
        splitter.close()?;
        Ok(splitter.finish(outputs))
    }
}

/// Copies what the outputs need, once for each clock that needs it.
struct Splitter<'a> {
    original: &'a Aig,
    ticks: &'a [Tap],
    domains: VarMap<Domain>,
    copy: Aig,
    images: FxHashMap<(Lit, Domain), Lit>,
    inputs: Vec<Lit>,
    /// For each latch of the copy, its clock and its next value in the original.
    latches: Vec<(Domain, Lit)>,
    /// For each of those that is closed, the level of its clock in the copy.
    clocks: Vec<Option<Lit>>,
    mixes_edges: bool,
}

impl<'a> Splitter<'a> {
    fn new(original: &'a Aig, ticks: &'a [Tap]) -> Splitter<'a> {
        let mut domains = original.map(Domain::None);
        for (position, tick) in ticks.iter().enumerate() {
            domains[tick.input] = Domain::One(position);
        }
        for (gate, left, right) in original.gates() {
            domains[gate] = domains[left.var()].joined(domains[right.var()]);
        }
        Splitter {
            original,
            ticks,
            domains,
            copy: Aig::default(),
            images: FxHashMap::default(),
            inputs: vec![],
            latches: vec![],
            clocks: vec![],
            mixes_edges: false,
        }
    }

    /// As its own clock sees it.
    fn root(&mut self, lit: Lit) -> Lit {
        self.image(lit, self.domains[lit.var()])
    }

    /// Inputs, and latches with a clock of their own, are the same for all clocks.
    fn key(&self, lit: Lit, domain: Domain) -> (Lit, Domain) {
        let var = lit.var();
        let home = match (self.original.as_latch(var), self.original.node(var)) {
            (Some(latch), _) if self.domains[latch.next.var()] != Domain::None => {
                self.domains[latch.next.var()]
            }
            (_, Node::Input(_)) if self.domains[var] == Domain::None => Domain::None,
            _ => domain,
        };
        (var.lit(), home)
    }

    fn known(&self, lit: Lit, domain: Domain) -> Result<Lit, Lit> {
        let image = self.images.get(&self.key(lit, domain)).ok_or(lit)?;
        Ok(image.negate_if(lit.is_negated()))
    }

    /// Logic may be very deep, so this does not recurse.
    fn image(&mut self, lit: Lit, domain: Domain) -> Lit {
        self.mixes_edges |= domain == Domain::Several;
        let mut stack = Vec::from_iter(self.known(lit, domain).err());
        while let Some(&wanted) = stack.last() {
            let key = self.key(wanted, domain);
            match self.build(key) {
                Ok(image) => {
                    self.images.insert(key, image);
                    stack.pop();
                }
                Err(missing) => stack.push(missing),
            }
        }
        self.known(lit, domain).expect("it has been built")
    }

    /// Its image, or else what must be built first.
    fn build(&mut self, (lit, domain): (Lit, Domain)) -> Result<Lit, Lit> {
        let var = lit.var();
        Ok(match self.original.node(var) {
            Node::False => Lit::FALSE,
            Node::And(left, right) => {
                let (left, right) = (self.known(left, domain)?, self.known(right, domain)?);
                self.copy.and(left, right)
            }
            Node::Input(_) if self.domains[var] == Domain::None => {
                self.inputs.push(lit);
                self.copy.input()
            }
            Node::Input(_) => Lit::from(self.domains[var] == domain),
            Node::Latch(position) => {
                let latch = self.original.latches()[position as usize];
                self.latches.push((domain, latch.next));
                self.copy.latch(latch.reset)
            }
        })
    }

    /// Copies what the latches need, their clocks too.
    fn close(&mut self) -> Fallible<()> {
        while let Some(&(domain, next)) = self.latches.get(self.clocks.len()) {
            let latch = self.copy.latches()[self.clocks.len()].var;
            let next = self.image(next, domain);
            self.copy.set_next(latch.lit(), next);
            let level = match domain {
                Domain::One(position) => Some(self.root(self.ticks[position].computed)),
                Domain::None | Domain::Several => None,
            };
            self.clocks.push(level);
        }
        if self.mixes_edges {
            let message = "a check or one of its registers waits for more than one edge, \
                           which no flip-flop can";
            return Err(Diagnostic::new(message).help("pick the others with `--property`"));
        }
        Ok(())
    }

    fn finish(self, outputs: Vec<Lit>) -> Clocked {
        Clocked {
            system: System {
                aig: self.copy,
                constraints: vec![],
                outputs,
            },
            inputs: self.inputs,
            clocks: self.clocks,
        }
    }
}
