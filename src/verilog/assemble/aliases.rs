//! The further names that property files and the debugger know: other paths to a variable, and the
//! constants.

use super::signals::Signals;

use rustc_hash::FxHashSet;

use super::netlist::Netlist;
use crate::aig::{Lit, Word};
use crate::circuit::{Flavour, ImportedVariable, Numbering};
use crate::source::Text;
use crate::verilog::design::{Design, ExprKind, Type, Variable};

impl Signals {
    /// The names that Yosys 0.23 gives, for the variables from `first` on, which are all parts of
    /// `whole`. It numbers an array of several dimensions through, as in `grid$3`.
    pub(super) fn add_former_names(&mut self, whole: &Variable, first: usize) {
        let location = &whole.location;
        let mut former = vec![];
        if let Some(array) = self
            .design
            .variables
            .get(first)
            .filter(|array| array.indices.len() > 1)
        {
            let signals = array.first_signal..self.design.signals.len();
            former.extend(
                signals
                    .enumerate()
                    .map(|(number, first_signal)| ImportedVariable {
                        name: format!("{}${number}", array.name).into(),
                        first_signal,
                        indices: vec![],
                    }),
            );
        }
        for part in self.design.variables[first..]
            .iter()
            .filter(|_| location.former_path != location.path)
        {
            let name = format!(
                "{}{}",
                location.former_path,
                &part.name[location.path.len()..]
            )
            .into();
            former.push(ImportedVariable {
                name,
                ..part.clone()
            });
        }
        self.aliases.append(&mut former);
    }

    fn add_names_through_ports(&mut self, design: &Design) {
        let mut sorted: Vec<&ImportedVariable> = self.design.variables.iter().collect();
        sorted.sort_unstable_by_key(|variable| &variable.name);
        for (port, interface) in &design.interface_ports {
            let first = sorted.partition_point(|variable| variable.name < *interface);
            self.aliases
                .extend(sorted[first..].iter().map_while(|&variable| {
                    let name =
                        format!("{port}{}", variable.name.strip_prefix(&**interface)?).into();
                    Some(ImportedVariable {
                        name,
                        ..variable.clone()
                    })
                }));
        }
    }

    /// Each variable is also known under the name of the top module. Then come the constants.
    pub(super) fn add_other_names(&mut self, netlist: &Netlist) {
        let design = netlist.design;
        let mut taken: FxHashSet<Text> = self
            .design
            .variables
            .iter()
            .map(|variable| variable.name.clone())
            .collect();
        self.add_names_through_ports(design);
        let aliases = std::mem::take(&mut self.aliases).into_iter();
        self.design
            .variables
            .extend(aliases.filter(|variable| taken.insert(variable.name.clone())));
        for variable in self.design.variables.clone() {
            let name: Text = format!("{}.{}", design.top, variable.name).into();
            if taken.insert(name.clone()) {
                self.design
                    .variables
                    .push(ImportedVariable { name, ..variable });
            }
        }
        let mut add = |this: &mut Self, name: String, ty: &Type, bits: &[Lit]| {
            if bits.iter().all(|bit| bit.is_constant())
                && ty.width > 0
                && taken.insert(name.as_str().into())
            {
                let mut ty = this.scalar_type(ty);
                if let Flavour::Enum(_) = ty.flavour {
                    ty.flavour = Flavour::Integer(Numbering::default());
                }
                let word = Word::new(bits.to_vec(), ty.signedness);
                this.design.constants.push((name.into(), ty, word));
            }
        };
        for (name, constant) in &design.constants {
            if let ExprKind::Constant(bits) = &constant.kind {
                add(self, name.clone(), &constant.ty, bits);
            }
        }
        // The members of a variable's enum can be named beside it, wherever they are declared.
        let mut seen = FxHashSet::default();
        for variable in &design.variables {
            for definition in variable.ty.enums() {
                if seen.insert((
                    &variable.location.instance_path,
                    std::ptr::from_ref(definition),
                )) {
                    for (member, bits) in &definition.members {
                        add(
                            self,
                            format!("{}{member}", variable.location.instance_path),
                            &definition.base,
                            bits,
                        );
                    }
                }
            }
        }
    }
}
