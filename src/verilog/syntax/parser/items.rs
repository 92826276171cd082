//! The choice among all items, and the small ones.

use super::cursor::{Parser, Scope};
use super::instances::is_gate;
use super::variables::Strength;
use crate::source::{Diagnostic, Fallible};
use crate::verilog::syntax::ast::{
    Assign, Attribute, Declaration, Expr, ExprKind, Item, NetKind, Process, ProcessKind,
};
use crate::verilog::syntax::token::Kind;

/// Those that a misspelt name at the start of an item is compared with.
const COMMON_KEYWORDS: &str = "always always_comb always_ff always_latch assign assert assume \
    cover endmodule endgenerate function generate genvar initial input localparam logic module \
    output parameter typedef wire";

impl Parser<'_> {
    /// Reads up to a keyword that ends them.
    pub(super) fn items(&mut self, scope: Scope, items: &mut Vec<Item>) {
        while !self.at_closer() {
            self.recovering(|parser| parser.item(scope, items));
        }
    }

    pub(super) fn item(&mut self, scope: Scope, items: &mut Vec<Item>) -> Fallible<()> {
        let attributes = self.attributes()?;
        if let Some(subroutine) = self.foreign_subroutine() {
            items.push(subroutine);
            return Ok(());
        }
        if let Some(skipped) = self.unmodelled_item()? {
            items.push(skipped);
            return Ok(());
        }
        match self.next() {
            ";" => self.position += 1,
            _ if self.at_unit() => {
                let unit = self.nested(|parser| parser.unit(attributes))?;
                items.push(Item::Unit(Box::new(unit)));
            }
            "generate" => {
                let opener = self.bump();
                self.nested(|parser| {
                    parser.items(scope, items);
                    Ok(())
                })?;
                self.close("endgenerate", opener);
            }
            word if matches!(word, "for" | "if" | "case") || self.at_generate_block() => {
                items.extend(
                    self.generate()?
                        .map(|found| Item::Generate(Box::new(found))),
                );
            }
            "initial" | "always" | "always_ff" | "always_comb" | "always_latch" => {
                items.push(Item::Process(Box::new(self.process()?)));
            }
            "final" => items.extend(self.final_block()?),
            "function" | "task" => items.extend(self.subroutine()?),
            "sequence" | "property" => items.extend(self.named()?),
            "clocking" | "default" | "global" => self.clocking_item(items)?,
            "specify" => self.skip_through("endspecify")?,
            // A prototype says nothing that the definition does not.
            "timeunit" | "timeprecision" | "extern" => self.skip_through_semicolon()?,
            "bind" => items.push(Item::Bind(Box::new(self.bind()?))),
            "assign" | "defparam" | "genvar" | "modport" | "export" | "alias" => {
                self.listing_item(items)?;
                self.semicolon()?;
            }
            word if is_gate(word) => self.gates(items)?,
            word if NetKind::named(word).is_some() => self.nets(attributes, items)?,
            _ if self.at_instances() => {
                items.push(Item::Instances(Box::new(self.instances()?)));
            }
            _ if self.at_declaration() => {
                let add = |declaration| items.push(Item::Declaration(declaration));
                self.declaration(attributes, scope, add)?;
            }
            _ => items.push(self.check_item()?),
        }
        Ok(())
    }

    fn process(&mut self) -> Fallible<Process> {
        let keyword = self.bump();
        let kind = match keyword.text {
            "initial" => ProcessKind::Initial,
            "always" | "always_ff" => ProcessKind::Always,
            _ => ProcessKind::Combinational,
        };
        Ok(Process {
            kind,
            body: self.statement()?,
            span: keyword.span,
        })
    }

    /// A keyword and a list, without the semicolon.
    fn listing_item(&mut self, items: &mut Vec<Item>) -> Fallible<()> {
        match self.bump().text {
            "assign" => {
                let strength = self.strength()?;
                self.skip_delay()?;
                items.extend(self.list(|parser| parser.assign(strength).map(Item::Assign))?);
            }
            "defparam" => {
                let one = |parser: &mut Self| parser.assign(Strength::Strong).map(Item::Defparam);
                items.extend(self.list(one)?);
            }
            "genvar" => items.push(Item::Genvars(self.list(Self::name)?)),
            "modport" => items.extend(self.list(|parser| parser.modport().map(Item::Modport))?),
            "export" if self.eat("*") => {
                self.expect("::")?;
                self.expect("*")?;
                items.push(Item::Export(None));
            }
            "export" => items.extend(
                self.list(Self::import)?
                    .into_iter()
                    .map(Some)
                    .map(Item::Export),
            ),
            _ => {
                let mut nets = vec![self.target()?];
                while nets.len() == 1 || self.at("=") {
                    self.expect("=")?;
                    nets.push(self.target()?);
                }
                items.push(Item::Alias(nets));
            }
        }
        Ok(())
    }

    fn assign(&mut self, strength: Strength) -> Fallible<Box<Assign>> {
        let first = self.span();
        let target = self.target()?;
        self.expect("=")?;
        Ok(Box::new(Assign {
            target,
            value: self.typical()?,
            has_strength: strength == Strength::Other,
            span: self.since(first),
        }))
    }

    /// A value with a strength becomes an `assign`, which can tell of that.
    fn nets(&mut self, attributes: Vec<Attribute>, items: &mut Vec<Item>) -> Fallible<()> {
        let (mut nets, strength) = self.variables(attributes)?;
        let mut assigns = vec![];
        for net in &mut nets.declarators {
            if let Some(value) = net.value.take_if(|_| strength == Strength::Other) {
                assigns.push(Item::Assign(Box::new(Assign {
                    target: Expr {
                        kind: ExprKind::Name(net.name.clone()),
                        span: net.name.span,
                    },
                    span: net.name.span.to(value.span),
                    value,
                    has_strength: true,
                })));
            }
        }
        items.push(Item::Declaration(Declaration::Variables(nets)));
        items.extend(assigns);
        Ok(())
    }

    /// An assertion or a message, which are all that is left.
    fn check_item(&mut self) -> Fallible<Item> {
        let label = self.label();
        self.attributes()?;
        if matches!(self.next(), "assert" | "assume" | "restrict" | "cover") {
            return Ok(Item::Assertion(Box::new(self.assertion(label)?)));
        }
        if label.is_some() {
            return Err(self.expected("an assertion after the label"));
        }
        if self.kind() != Kind::SystemName {
            return Err(self.no_item());
        }
        let first = self.span();
        let call = self.nested(Self::system_call)?;
        let message = self.expr_since(first, call);
        self.semicolon()?;
        Ok(Item::Message(message))
    }

    fn no_item(&mut self) -> Diagnostic {
        if self.at_name()
            && self.token_at(self.position + 1).kind == Kind::Keyword
            && matches!(self.spelling_at(self.position + 2), ";" | "," | "(" | "=")
        {
            self.bump();
            return self.expected("a name");
        }
        let error = self.expected("a declaration, an instance, a process or an `assign`");
        if !self.at_name() {
            return error;
        }
        match self.spelling_at(self.past_dimensions(self.position + 1)) {
            "=" | "<=" => error.help("an assignment needs `assign`, or a process around it"),
            "(" => error
                .help("an instance needs a name of its own, and a call needs a process around it")
                .suggest(self.token().text, COMMON_KEYWORDS.split(' ')),
            _ => error.suggest(self.token().text, COMMON_KEYWORDS.split(' ')),
        }
    }
}
