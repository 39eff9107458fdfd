//! The values of `--let NAME=A`.

use cyclotome::expr::Formula;

use crate::failure::{Result, refuse};

/// Each name and its operand.
pub struct Definitions<'a>(Vec<(&'a str, &'a str)>);

impl<'a> Definitions<'a> {
    pub fn new(arguments: &'a [String], reserved: &[&str]) -> Result<Self> {
        let is_name = |name: &str| {
            name.starts_with(char::is_alphabetic) && name.chars().all(|c| c.is_alphanumeric() || c == '_')
        };
        let mut definitions: Vec<(&str, &str)> = Vec::new();
        for argument in arguments {
            let parts = argument.split_once('=').map(|(name, operand)| (name.trim(), operand.trim_start()));
            let Some((name, operand)) = parts.filter(|(name, _)| is_name(name)) else {
                refuse!("--let takes NAME=A, as in n=10^6 or f=terms.txt, but got {argument:?}");
            };
            if reserved.contains(&name) || definitions.iter().any(|(known, _)| *known == name) {
                refuse!("--let {name}: that name is taken");
            }
            definitions.push((name, operand));
        }
        Ok(Self(definitions))
    }

    /// The operands whose names `formula` uses as lists.
    pub fn lists(&self, formula: &Formula) -> Vec<&'a str> {
        self.0.iter().filter(|(name, _)| formula.takes_terms_of(name)).map(|&(_, operand)| operand).collect()
    }

    /// Puts them all into `formula`. `read` takes an operand and the other names, which it may use.
    pub fn apply(
        &self,
        formula: Formula,
        read: impl Fn(&str, &[&str]) -> Result<Formula>,
    ) -> Result<Formula> {
        let definition = |&(name, operand): &(&'a str, &str)| {
            let others =
                Vec::from_iter(self.0.iter().map(|&(other, _)| other).filter(|&other| other != name));
            Ok((name, read(operand, &others).map_err(|failure| failure.about(format!("--let {name}")))?))
        };
        Ok(formula.define_all(self.0.iter().map(definition).collect::<Result<_>>()?)?)
    }
}
