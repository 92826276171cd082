//! Draws types and their declarations.

use super::constructs::{Construct, NUMBER_TYPES, TYPES};
use super::place::Place;
use super::state::Generator;
use crate::oracles::programs::tree::Item;
use crate::oracles::programs::types::{Shape, Type};

/// Which of the known types a construct may name.
fn names(construct: Construct, ty: &Type) -> bool {
    match *ty.shape {
        Shape::Bool | Shape::Integer { .. } => construct == Construct::NumberAlias,
        Shape::Array(..) => construct == Construct::KnownArray,
        Shape::Enum(_) => construct == Construct::EnumType,
        Shape::Struct(_) => construct == Construct::StructType,
    }
}

impl Generator<'_> {
    /// A width or a length from 1 to 3, and its spelling.
    fn size(&mut self) -> (usize, String) {
        if self.sizes.is_empty() || !self.tape.chance(50) {
            let size = self.tape.one_of(&[1, 2, 2, 3, 3]);
            return (size, size.to_string());
        }
        let (constant, size) = self.pick(self.sizes.clone(), |(constant, _)| constant.id);
        if self.tape.chance(25) {
            return (
                usize::from(size > 1) + 1,
                format!("({} > 1) + 1", constant.name),
            );
        }
        (size, constant.name.clone())
    }

    fn knows_type(&self, construct: Construct) -> bool {
        self.types.iter().any(|(_, ty)| names(construct, ty))
    }

    fn known_type(&mut self, construct: Construct) -> Type {
        let mut types = self.types.clone();
        types.retain(|(_, ty)| names(construct, ty));
        self.pick(types, |(id, _)| *id).1
    }

    pub fn number_type(&mut self, place: Place) -> Type {
        use Construct::*;
        self.piece("number type", |this| {
            let is_allowed = |this: &Self, it| it != NumberAlias || this.knows_type(it);
            let construct = this.construct(NUMBER_TYPES, place, is_allowed);
            let signed = this.tape.chance(35);
            let keyword = if signed { "int" } else { "uint" };
            let (width, spelling) = match construct {
                Bool => return Type::bool(),
                Boolean => return Type::bool().spelt("boolean"),
                NumberAlias => return this.known_type(construct),
                WideInt => return Type::integer(signed, 65 + this.tape.below(6)),
                Int => (this.int_width, keyword.to_owned()),
                StandardInt => {
                    let mut widths = vec![8, 8, 8, 16, 32, 64];
                    widths.retain(|width| !this.has_as_name(&format!("{keyword}{width}_t")));
                    let width = this.tape.one_of(&widths);
                    (width, format!("{keyword}{width}_t"))
                }
                ConstantWidth => {
                    let (width, size) = this.size();
                    (width, format!("{keyword}<{size}>"))
                }
                _ => return Type::integer(signed, this.tape.one_of(&[2, 3, 3, 4, 4, 5, 6])),
            };
            Type::integer(signed, width).spelt(&spelling)
        })
    }

    /// Types recur, so that whole values find something to be assigned to.
    pub fn any_type(&mut self, place: Place) -> Type {
        use Construct::*;
        self.piece("type", |this| {
            let is_allowed =
                |this: &Self, it| matches!(it, NumberType | NewArray) || this.knows_type(it);
            match this.construct(TYPES, place, is_allowed) {
                NumberType => this.number_type(place),
                NewArray => this.array_type(place),
                known => this.known_type(known),
            }
        })
    }

    fn array_type(&mut self, place: Place) -> Type {
        const MOST_BITS: usize = 64;
        let element = self.any_type(place);
        let (length, size) = self.size();
        if element.width() * length > MOST_BITS {
            return element;
        }
        let (base, sizes) = element.base_and_sizes();
        let spelling = format!("{base}[{size}]{sizes}");
        let array = Type::array(element, length).spelt(&spelling);
        self.types.push((self.tape.fresh_id(), array.clone()));
        array
    }

    fn declare_type(&mut self, text: String, ty: Type) {
        self.items.push(Item::Definition(text));
        self.types.push((self.tape.fresh_id(), ty));
    }

    pub fn declare_enum(&mut self) {
        let name = self.name("E");
        let mut members = vec![(self.name("M"), 0)];
        let mut text = members[0].0.clone();
        self.list("members", 1..=3, |this| {
            let member = this.name("M");
            let gap = this.tape.one_of(&[0, 0, 1, 2]);
            let value = members[members.len() - 1].1 + 1 + gap;
            text += &format!(", {member}");
            if gap > 0 {
                text += &format!(" = {value}");
            }
            members.push((member, value));
        });
        if self.tape.chance(20) {
            let member = self.name("M");
            let value = self.tape.one_of(&[-1, -2, -5]);
            text += &format!(", {member} = {value}");
            members.push((member, value));
        }
        let spelling = self.tape.one_of(&[name.clone(), format!("enum {name}")]);
        let ty = Type::new(&spelling, Shape::Enum(members));
        self.declare_type(format!("enum {name} {{ {text} }};"), ty);
    }

    pub fn declare_struct(&mut self) {
        let name = self.name("S");
        let field = |this: &mut Self| (this.name("m"), this.any_type(Place::top_level()));
        let mut fields = vec![self.piece("field", field)];
        fields.extend(self.list("fields", 0..=2, field));
        let mut body = String::new();
        for (field, ty) in &fields {
            let (base, sizes) = ty.base_and_sizes();
            body += &format!("{base} {field}{sizes}; ");
        }
        let (text, spelling) = match self.tape.below(3) {
            0 => (format!("struct {name} {{ {body}}};"), name),
            1 => (
                format!("struct {name} {{ {body}}};"),
                format!("struct {name}"),
            ),
            _ => (format!("typedef struct {{ {body}}} {name};"), name),
        };
        self.declare_type(text, Type::new(&spelling, Shape::Struct(fields)));
    }

    pub fn declare_typedef(&mut self) {
        let name = self.name("T");
        let ty = self.any_type(Place::top_level());
        let (base, sizes) = ty.base_and_sizes();
        self.declare_type(format!("typedef {base} {name}{sizes};"), ty.spelt(&name));
    }
}
