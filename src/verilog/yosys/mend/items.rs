//! Mends the items of a unit.

use super::mending::Mending;
use super::{assignments, constants, processes, selects, starts, statements, tree};
use crate::verilog::syntax::ast::{
    BaseType, Declaration, Direction, Expr, Generate, GenerateBlock, Instances, Item, NetKind,
    Storage, Subroutine, Variables,
};

/// The gates that Yosys knows. It takes `tran` for a buffer.
const GATES: [&str; 12] = [
    "and", "nand", "or", "nor", "xor", "xnor", "buf", "not", "bufif0", "bufif1", "notif0", "notif1",
];

/// `bound` are the instances that `bind` adds to them.
pub fn items<'a>(mending: &mut Mending<'a>, items: &'a [Item], bound: &[&Instances]) {
    mending.scopes.open();
    for item in items {
        if let Item::Declaration(declaration) = item {
            mending.scopes.declare(declaration);
        }
    }
    for each in items {
        item(mending, each);
    }
    for each in bound {
        instances(mending, each);
    }
    mending.scopes.close();
}

fn item<'a>(mending: &mut Mending<'a>, item: &'a Item) {
    match item {
        Item::Declaration(Declaration::Variables(declared)) => variables(mending, declared),
        Item::Declaration(Declaration::Parameters(parameters)) => {
            constants::parameters(mending, parameters);
        }
        Item::Defparam(assign) => constants::overriding(mending, &assign.value),
        Item::Subroutine(subroutine) => self::subroutine(mending, subroutine),
        Item::Assign(assign) => {
            note_implicit_nets(mending, &assign.target);
            assignments::continuous(mending, assign);
        }
        Item::Process(process) => processes::process(mending, process),
        Item::Assertion(assertion) => statements::assertion(mending, assertion),
        Item::Instances(inner) => instances(mending, inner),
        Item::Gate(gate) if gate.has_strength || !GATES.contains(&&*gate.keyword.text) => {
            mending.refuse(gate.span, "this gate");
        }
        Item::Gate(gate) => {
            for terminal in &gate.terminals {
                connection(mending, terminal);
            }
        }
        Item::Generate(generate) => {
            let outer = mending.here.clone();
            for block in tree::blocks(generate) {
                mending.here.is_in_generate_loop |= matches!(**generate, Generate::Loop(_));
                generate_block(mending, block);
                mending.here = outer.clone();
            }
        }
        Item::Bind(bind) => mending.refuse(bind.target.span, "a `bind` inside a module"),
        Item::Skipped(skipped) => mending.refuse(skipped.span, skipped.what),
        Item::Unit(unit) => mending.refuse(unit.name.span, "a unit inside another"),
        _ => {}
    }
}

fn generate_block<'a>(mending: &mut Mending<'a>, block: &'a GenerateBlock) {
    if let Some(name) = &block.name {
        mending.here.generate_path += &format!("{}.", name.text);
    }
    mending.has_added_items = false;
    items(mending, &block.items, &[]);
    if let (false, [Item::Process(process)]) = (block.has_begin, &block.items[..])
        && mending.has_added_items
    {
        mending.draft.prepend(process.span, "begin");
        mending.draft.append(process.body.span, "end");
    }
}

fn variables(mending: &mut Mending, variables: &Variables) {
    let is_pulled = |kind| matches!(kind, NetKind::Tri0 | NetKind::Tri1 | NetKind::Trireg);
    for declarator in &variables.declarators {
        if matches!(variables.storage, Storage::Net(kind) if is_pulled(kind)) {
            mending.refuse(declarator.name.span, "this kind of net");
        }
        if matches!(variables.ty.base, BaseType::Named(_)) && variables.direction.is_none() {
            mending
                .notes
                .interfaces
                .insert(declarator.name.text.clone());
        }
        if matches!(variables.ty.base, BaseType::Named(_)) && !variables.ty.packed.is_empty() {
            mending.refuse(declarator.name.span, "a packed array of a named type");
        }
        let Some(value) = &declarator.value else {
            continue;
        };
        selects::read(mending, value);
        let is_net = matches!(variables.storage, Storage::Net(_));
        if !is_net && variables.direction != Some(Direction::Input) {
            starts::ensure_constant(mending, value, &[]);
        }
    }
}

fn subroutine<'a>(mending: &mut Mending<'a>, subroutine: &'a Subroutine) {
    mending.errors.extend(subroutine.mistakes.iter().cloned());
    mending.scopes.open();
    for arguments in &subroutine.arguments {
        if matches!(arguments.direction, Some(Direction::Inout | Direction::Ref)) {
            mending.refuse(
                subroutine.name.span,
                "an argument that goes both in and out",
            );
        }
        mending.scopes.declare_variables(arguments);
    }
    mending.scopes.declare_result(subroutine);
    let fragile_before = mending.notes.fragile_constructs;
    statements::block(mending, &subroutine.body);
    if mending.notes.fragile_constructs > fragile_before {
        let name = subroutine.name.text.clone();
        mending.notes.fragile_functions.insert(name);
    }
    mending.scopes.close();
}

fn instances(mending: &mut Mending, instances: &Instances) {
    for value in instances.parameters.iter().flat_map(|each| &each.value) {
        constants::overriding(mending, value);
    }
    for instance in &instances.instances {
        if mending.interface_units.contains(&&*instances.unit.text) {
            mending.notes.interfaces.insert(instance.name.text.clone());
        }
        for value in instance.connections.iter().flat_map(|each| &each.value) {
            connection(mending, value);
        }
    }
}

fn connection(mending: &mut Mending, value: &Expr) {
    note_implicit_nets(mending, value);
    selects::connection(mending, value);
}

fn note_implicit_nets(mending: &mut Mending, value: &Expr) {
    for name in tree::assigned_names(value) {
        if mending.scopes.find(name).is_none() {
            mending.notes.implicit_nets.insert(name.into());
        }
    }
}
