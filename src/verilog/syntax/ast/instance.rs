//! Instances of modules, interfaces and checkers.

use super::expr::{Argument, Dimension};
use super::name::Name;

#[derive(Clone, Debug)]
pub struct Instances {
    /// Only a checker can have one.
    pub package: Option<Name>,
    pub unit: Name,
    /// `#5` is one too.
    pub parameters: Vec<Argument>,
    pub instances: Vec<Instance>,
}

#[derive(Clone, Debug)]
pub struct Instance {
    pub name: Name,
    pub dimensions: Vec<Dimension>,
    /// `.name` has that name as its value too.
    pub connections: Vec<Argument>,
    /// `.*`
    pub wildcard: Option<Name>,
}
