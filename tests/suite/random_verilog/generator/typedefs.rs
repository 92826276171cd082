//! Draws types, and the package that names the larger ones.

use super::state::{Generator, weight_if};
use super::types::{Bounds, Packing, Shape, Type};

const ATOMS: [(&str, usize); 5] = [
    ("byte", 8),
    ("shortint", 16),
    ("int", 32),
    ("longint", 64),
    ("bit", 1),
];
/// Keeps types that are built from each other small.
const WIDEST_PART: usize = 40;

impl Generator<'_> {
    pub fn bounds(&mut self, count: usize) -> Bounds {
        let low = self.tape.one_of(&[0, 0, 0, 1, 5, -2, -9]);
        let high = low + count as i32 - 1;
        let (left, right) = if self.tape.chance(30) {
            (low, high)
        } else {
            (high, low)
        };
        Bounds { left, right }
    }

    pub fn vector(&mut self) -> Type {
        self.piece("vector", |this| {
            let width = this.width();
            this.vector_of(width)
        })
    }

    fn vector_of(&mut self, width: usize) -> Type {
        let sign = self.tape.one_of(&["", "signed "]);
        let bounds = self.bounds(width);
        Type::new(format!("{sign}{bounds}"), Shape::Vector(bounds))
    }

    /// A vector, or a type of the package that `fits`.
    pub fn type_that(&mut self, fits: impl Fn(&Type) -> bool) -> Type {
        self.piece("type", |this| {
            let mut options = this.typedefs.clone();
            options.retain(|(_, named)| fits(named));
            if options.is_empty() || !this.tape.chance(70) {
                return this.vector();
            }
            this.pick(&options, |(id, _)| *id).unwrap().1
        })
    }

    pub fn any_type(&mut self) -> Type {
        self.type_that(|_| true)
    }

    /// Any type, or a memory.
    pub fn storage_type(&mut self) -> Type {
        let mut of = self.any_type();
        if of.width() > WIDEST_PART || !self.tape.chance(30) {
            return of;
        }
        for bounds in self.some(2, Self::few_elements) {
            if may_be_element(&of) {
                of = of.memory(bounds);
            }
        }
        of
    }

    fn few_elements(&mut self) -> Bounds {
        let count = 2 + self.tape.below(3);
        self.bounds(count)
    }

    fn part(&mut self, packing: Packing) -> Type {
        self.type_that(|part| {
            part.width() <= WIDEST_PART && (part.is_packed() || packing == Packing::Unpacked)
        })
    }

    pub fn typedef(&mut self) -> String {
        let id = self.tape.fresh_id();
        let has_others = !self.typedefs.is_empty();
        self.form(
            id,
            &[
                (1, Self::atom),
                (3, Self::enumeration),
                (3, |this, id| this.structure(id, Packing::Packed)),
                (2, |this, id| this.structure(id, Packing::Unpacked)),
                (2, Self::packed_array),
                (2, Self::unpacked_array),
                (weight_if(has_others, 2), Self::union),
            ],
        )
    }

    fn define(&mut self, id: u32, shape: Shape, text: &str) -> String {
        self.typedefs.push((id, Type::new(format!("t{id}"), shape)));
        format!("typedef {text} t{id};\n")
    }

    fn atom(&mut self, id: u32) -> String {
        let (name, width) = self.tape.one_of(&ATOMS);
        let sign = self.tape.one_of(&["", " unsigned", " signed"]);
        let range = if width == 1 { " [0:0]" } else { "" };
        let shape = Shape::Vector(Bounds::down_to_zero(width));
        self.define(id, shape, &format!("{name}{sign}{range}"))
    }

    fn enumeration(&mut self, id: u32) -> String {
        let (base, width) = self.tape.one_of(&[
            ("logic [4:0]", 5),
            ("", 32),
            ("bit signed [5:0]", 6),
            ("byte", 8),
        ]);
        let mut next = 0;
        let declared = self.some(5, |this| {
            let name = this.name("M");
            let gap = this.tape.below(4);
            next += gap + 1;
            let value = if gap == 0 {
                String::new()
            } else {
                format!(" = {}", next - 1)
            };
            (format!("{name}{value}"), name)
        });
        let (texts, members): (Vec<String>, Vec<String>) = declared.into_iter().unzip();
        let text = format!("enum {base} {{{}}}", texts.join(", "));
        self.define(id, Shape::Enum { width, members }, &text)
    }

    fn structure(&mut self, id: u32, packing: Packing) -> String {
        let keyword = match packing {
            Packing::Packed => self.tape.one_of(&["struct packed", "struct packed signed"]),
            Packing::Unpacked => "struct",
        };
        let fields = self.some(4, |this| (this.name("m"), this.part(packing)));
        let text = format!("{keyword} {}", field_list(&fields));
        self.define(id, Shape::Struct(packing, fields), &text)
    }

    fn union(&mut self, id: u32) -> String {
        let first = self.part(Packing::Packed);
        let second = self.vector_of(first.width());
        let fields = vec![(self.name("m"), first), (self.name("m"), second)];
        let text = format!("union packed {}", field_list(&fields));
        self.define(id, Shape::Union(fields), &text)
    }

    fn packed_array(&mut self, id: u32) -> String {
        let bounds = self.few_elements();
        // Types such as `int` have no packed arrays, and a sign would be that of the whole.
        let is_plain = |part: &Type| !matches!(part.shape, Shape::Vector(_));
        let mut element = self.part(Packing::Packed);
        let text = if is_plain(&element) {
            format!("{} {bounds}", element.written)
        } else {
            element = Type::unsigned(element.width().min(9));
            format!("logic {bounds}{}", element.written)
        };
        let shape = Shape::Array(Packing::Packed, bounds, Box::new(element));
        self.define(id, shape, &text)
    }

    fn unpacked_array(&mut self, id: u32) -> String {
        let bounds = self.few_elements();
        let fits = |part: &Type| part.width() <= WIDEST_PART && may_be_element(part);
        let array = self.type_that(fits).memory(bounds);
        let name = format!("t{id}");
        let text = format!("typedef {};\n", array.declare("logic", &name));
        self.typedefs.push((id, Type::new(name, array.shape)));
        text
    }
}

/// Verilator refuses the patterns of packed arrays under two unpacked dimensions.
fn may_be_element(of: &Type) -> bool {
    match &of.shape {
        Shape::Array(Packing::Unpacked, _, inner) => {
            !matches!(inner.shape, Shape::Array(Packing::Packed, ..))
        }
        _ => true,
    }
}

fn field_list(fields: &[(String, Type)]) -> String {
    let declare = |(name, of): &(String, Type)| of.declare("logic", name) + "; ";
    format!("{{ {}}}", fields.iter().map(declare).collect::<String>())
}
