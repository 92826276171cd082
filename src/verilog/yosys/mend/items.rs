//! Mends the items of a unit.

use super::mending::Mending;
use super::{assignments, constants, locals, processes, selects, starts, statements, tree};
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
        match item {
            Item::Declaration(declaration) => mending.scopes.declare(declaration),
            Item::Subroutine(task) => {
                mending.scopes.subroutines.insert(&task.name.text, task);
            }
            _ => {}
        }
    }
    for each in items {
        item(mending, each);
    }
    // A `bind` declares no net.
    let implicit_nets = std::mem::take(&mut mending.notes.implicit_nets);
    for each in bound {
        instances(mending, each);
    }
    mending.notes.implicit_nets = implicit_nets;
    mending.scopes.close();
}

fn item<'a>(mending: &mut Mending<'a>, item: &'a Item) {
    match item {
        Item::Declaration(Declaration::Variables(declared)) => variables(mending, declared),
        Item::Declaration(Declaration::Parameters(parameters)) => {
            constants::parameters(mending, parameters);
        }
        Item::Declaration(Declaration::Type(ty, _)) => constants::members(mending, ty),
        Item::Defparam(assign) => constants::overriding(mending, None, &assign.value),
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
            for block in generate.blocks() {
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
    constants::members(mending, &variables.ty);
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
        let span = subroutine.name.span;
        match arguments.direction {
            Some(Direction::Ref) => mending.refuse(span, "a `ref` argument"),
            Some(Direction::Inout) => {
                mending.notes.first_inout.get_or_insert(span);
            }
            _ => {}
        }
        mending.scopes.declare_variables(arguments);
    }
    mending.scopes.declare_result(subroutine);
    let fragile_before = mending.notes.fragile_constructs;
    statements::block(mending, &subroutine.body);
    locals::start(mending, subroutine);
    if mending.notes.fragile_constructs > fragile_before {
        let name = subroutine.name.text.clone();
        mending.notes.fragile_functions.insert(name);
    }
    mending.scopes.close();
}

fn instances(mending: &mut Mending, instances: &Instances) {
    for parameter in &instances.parameters {
        if let Some(value) = &parameter.value {
            constants::overriding(mending, parameter.name.as_ref(), value);
        }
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
