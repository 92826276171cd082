//! Generate loops and conditions (clause 27).

use std::rc::Rc;

use indexmap::IndexMap;

use super::elaborator::Elaborator;
use super::fault::{Bound, Fault};
use super::scopes::{Role, ScopeId, Symbol};
use super::sizing::{at_common_type, binary, common_type, converted};
use crate::aig::Lit;
use crate::stack::with_room;
use crate::verilog::design::{Expr, Location, Type};
use crate::verilog::syntax::ast::{self, Generate, GenerateBlock, GenerateLoop, Item, Name, Order};

impl<'a> Elaborator<'a> {
    pub(super) fn generate(&mut self, scope: ScopeId, generate: &'a Generate) -> Bound<()> {
        self.scopes[scope].generate_constructs += 1;
        self.numbered_construct(scope, generate, 0)
    }

    /// `nesting` counts the conditions that it stands in directly, or in the `else` of.
    fn numbered_construct(
        &mut self,
        scope: ScopeId,
        generate: &'a Generate,
        mut nesting: usize,
    ) -> Bound<()> {
        let block = match generate {
            Generate::Loop(header) => return self.generate_loop(scope, header),
            Generate::Block(block) => Some(block),
            Generate::If(arms, otherwise) => {
                let chosen = self.chosen_by_if(scope, arms)?;
                nesting += chosen.unwrap_or(arms.len() - 1);
                chosen
                    .map(|position| &arms[position].1)
                    .or(otherwise.as_ref())
            }
            Generate::Case(subject, arms, default) => self
                .chosen_by_case(scope, subject, arms)?
                .or(default.as_ref()),
        };
        let Some(block) = block else {
            return Ok(());
        };
        // A condition that stands directly in another one is part of that, and makes no scope.
        if let [Item::Generate(inner)] = &block.items[..]
            && let (Generate::If(..) | Generate::Case(..), false) = (&**inner, block.has_begin)
        {
            return with_room(|| self.numbered_construct(scope, inner, nesting + 1));
        }
        let name = self.block_name(scope, block);
        let former_name = match nesting {
            0 => name.text.to_string(),
            _ => {
                let own = block.name.as_ref().map_or("genblk1", |name| &name.text);
                let between = "genblk1.".repeat(nesting - 1);
                format!(
                    "genblk{}.{between}{own}",
                    self.scopes[scope].generate_constructs
                )
            }
        };
        let around = &self.scopes[scope].location;
        let mut location = around.block(&name.text, &former_name);
        if block.name.is_some() {
            location = in_labels(location, &name.text);
        }
        let inner = self
            .scopes
            .add(scope, Role::Block, Rc::new(location), block.span)?;
        self.name_block(scope, &name, Symbol::Scope(inner));
        self.fill_block(inner, block);
        Ok(())
    }

    fn chosen_by_if(
        &mut self,
        scope: ScopeId,
        arms: &'a [(ast::Expr, GenerateBlock)],
    ) -> Bound<Option<usize>> {
        for (position, (test, _)) in arms.iter().enumerate() {
            if self.holds(scope, test)? {
                return Ok(Some(position));
            }
        }
        Ok(None)
    }

    fn chosen_by_case(
        &mut self,
        scope: ScopeId,
        subject: &'a ast::Expr,
        arms: &'a [(Vec<ast::Expr>, GenerateBlock)],
    ) -> Bound<Option<&'a GenerateBlock>> {
        let labels = arms
            .iter()
            .flat_map(|(labels, block)| labels.iter().map(move |label| (label, block)));
        if let Symbol::Type(ty) = self.meaning(scope, subject)? {
            for (label, block) in labels {
                if self.type_named(scope, label)?.matches(&ty) {
                    return Ok(Some(block));
                }
            }
            return Ok(None);
        }
        let subject = self.operand(scope, subject, None)?;
        let labels = labels.map(|(label, block)| Ok((self.operand(scope, label, None)?, block)));
        let labels: Vec<_> = labels.collect::<Bound<_>>()?;
        let common = common_type(
            [&subject]
                .into_iter()
                .chain(labels.iter().map(|(label, _)| label)),
        );
        let subject: Vec<Lit> = self.evaluate(&at_common_type(subject, &common)?)?;
        for (label, block) in labels {
            if self.evaluate(&at_common_type(label, &common)?)? == subject {
                return Ok(Some(block));
            }
        }
        Ok(None)
    }

    fn generate_loop(&mut self, scope: ScopeId, header: &'a GenerateLoop) -> Bound<()> {
        let name = self.block_name(scope, &header.body);
        let counting = self.scopes.add_inner(scope, Role::Block, name.span)?;
        // The turns are counted first. Thus one can name another, and a runaway loop ends soon.
        let mut turns = IndexMap::default();
        let mut value = self.assigned(scope, &header.start, &Type::integer())?;
        loop {
            let index = self.evaluate_integer(&value)?;
            let counter = Symbol::Value(Expr::integer(index, header.counter.span));
            self.scopes
                .set(counting, &header.counter, Ok(counter.clone()));
            if !self.holds(counting, &header.condition)? {
                break;
            }
            let own = format!("{}[{index}]", name.text);
            let location = in_labels(self.scopes[scope].location.block(&own, &own), &own);
            let turn = self
                .scopes
                .add(scope, Role::Block, Rc::new(location), header.body.span)?;
            self.scopes.set(turn, &header.counter, Ok(counter));
            if turns.insert(index, Symbol::Scope(turn)).is_some() {
                let message = format!(
                    "`{}` is {index} again, so this loop never ends",
                    header.counter.text
                );
                return Err(Fault::at(header.step.span, message));
            }
            value = self.next_count(counting, header)?;
        }
        let turns = Rc::new(turns);
        self.name_block(scope, &name, Symbol::Scopes(turns.clone()));
        for turn in turns.values() {
            if let Symbol::Scope(turn) = turn {
                self.fill_block(*turn, &header.body);
            }
        }
        Ok(())
    }

    fn next_count(&mut self, scope: ScopeId, header: &'a GenerateLoop) -> Bound<Expr> {
        let span = header.step.span;
        let (operator, target, operand) = match &header.step.kind {
            ast::ExprKind::Step(operator, _, target) => {
                (Some(*operator), &**target, Expr::integer(1, span))
            }
            ast::ExprKind::Assignment(operator, operands) => (
                *operator,
                &operands[0],
                self.operand(scope, &operands[1], None)?,
            ),
            _ => (None, &header.step, Expr::integer(0, span)),
        };
        if !matches!(&target.kind, ast::ExprKind::Name(name) if name.text == header.counter.text) {
            return Err(Fault::at(
                span,
                format!("this must assign `{}`", header.counter.text),
            ));
        }
        let value = match operator {
            Some(operator) => binary(operator, self.operand(scope, target, None)?, operand, span)?,
            None => operand,
        };
        converted(value, &Type::integer())
    }

    fn block_name(&self, scope: ScopeId, block: &GenerateBlock) -> Name {
        let around = &self.scopes[scope];
        let mut number = around.generate_constructs.to_string();
        while around.entries.contains_key(&*format!("genblk{number}")) {
            number.insert(0, '0');
        }
        Name {
            text: block.name.as_ref().map_or_else(
                || format!("genblk{number}").into(),
                |name| name.text.clone(),
            ),
            span: block.name.as_ref().map_or(block.span, |name| name.span),
            order: Order::default(),
        }
    }

    /// Many tools let a block have the name of a signal, which then keeps it.
    fn name_block(&mut self, scope: ScopeId, name: &Name, symbol: Symbol<'a>) {
        if !self.scopes[scope].entries.contains_key(&name.text) {
            self.scopes.set(scope, name, Ok(symbol));
        }
    }

    fn fill_block(&mut self, scope: ScopeId, block: &'a GenerateBlock) {
        self.declare_items(scope, &block.items);
        with_room(|| self.expand(scope, &block.items));
    }
}

/// The same place, whose innermost block `name` now stands before its labels too.
fn in_labels(location: Location, name: &str) -> Location {
    let label_path = format!("{}{name}.", location.label_path).into();
    Location {
        label_path,
        ..location
    }
}
