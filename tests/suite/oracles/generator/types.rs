//! Draws types and their declarations.

use super::state::Generator;
use crate::oracles::programs::tree::Item;
use crate::oracles::programs::types::{Shape, Type};

impl Generator<'_> {
    /// A width or a length from 1 to 3, and its spelling.
    fn size(&mut self) -> (usize, String) {
        if !self.sizes.is_empty() && self.tape.chance(40) {
            let (constant, size) = self.pick(self.sizes.clone(), |(constant, _)| constant.id);
            return (size, constant.name.clone());
        }
        let size = self.tape.one_of(&[1, 2, 2, 3, 3]);
        (size, size.to_string())
    }

    pub fn number_type(&mut self) -> Type {
        self.piece("number type", |this| {
            let form = this.tape.below(20);
            let signed = this.tape.chance(35);
            let keyword = if signed { "int" } else { "uint" };
            let (width, spelling) = match form {
                0..3 => return Type::bool(),
                3 => return Type::bool().spelt("boolean"),
                4 => (this.int_width, keyword.to_owned()),
                5 => {
                    let width = this.tape.one_of(&[8, 8, 8, 16, 32, 64]);
                    (width, format!("{keyword}{width}_t"))
                }
                6..9 => {
                    let (width, size) = this.size();
                    (width, format!("{keyword}<{size}>"))
                }
                _ => return Type::integer(signed, this.tape.one_of(&[2, 3, 3, 4, 4, 5, 6])),
            };
            Type::integer(signed, width).spelt(&spelling)
        })
    }

    /// Types recur, so that whole values find something to be assigned to.
    pub fn any_type(&mut self) -> Type {
        const MOST_BITS: usize = 64;
        self.piece("type", |this| {
            let form = this.tape.below(10);
            if form < 5 {
                return this.number_type();
            }
            if form < 9 && !this.types.is_empty() {
                return this.pick(this.types.clone(), |(id, _)| *id).1;
            }
            let element = this.any_type();
            let (length, size) = this.size();
            if element.width() * length > MOST_BITS {
                return element;
            }
            let (base, sizes) = element.base_and_sizes();
            let spelling = format!("{base}[{size}]{sizes}");
            let array = Type::array(element, length).spelt(&spelling);
            this.types.push((this.tape.fresh_id(), array.clone()));
            array
        })
    }

    fn declare_type(&mut self, text: String, ty: Type) {
        self.items.push(Item::Type(text));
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
        let spelling = self.tape.one_of(&[name.clone(), format!("enum {name}")]);
        let ty = Type::new(&spelling, Shape::Enum(members));
        self.declare_type(format!("enum {name} {{ {text} }};"), ty);
    }

    pub fn declare_struct(&mut self) {
        let name = self.name("S");
        let field = |this: &mut Self| (this.name("m"), this.any_type());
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
        let ty = self.any_type();
        let (base, sizes) = ty.base_and_sizes();
        self.declare_type(format!("typedef {base} {name}{sizes};"), ty.spelt(&name));
    }
}
