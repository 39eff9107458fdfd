//! What the operands of one command must agree on: their variable, and the modulus of their residues.

use std::sync::OnceLock;

use cyclotome::BigInt;

use crate::failure::{Failure, Result};

/// Each value, with the name of the first operand that gave it.
#[derive(Debug, Default)]
pub struct Agreement {
    variable: OnceLock<(String, String)>,
    modulus: OnceLock<(BigInt, String)>,
}

impl Agreement {
    pub(super) fn add_variable(&self, variable: Option<String>, name: &str) -> Result {
        let Some(variable) = variable else { return Ok(()) };
        let (first, other) = self.variable.get_or_init(|| (variable.clone(), name.into()));
        if *first != variable {
            let cause = format!("{other} is a polynomial in {first}, but {name} is one in {variable}");
            return Err(Failure::new(cause).advise("`cyclotome expand` multiplies in several variables"));
        }
        Ok(())
    }

    pub(super) fn add_modulus(&self, modulus: Option<BigInt>, name: &str) -> Result {
        let Some(modulus) = modulus else { return Ok(()) };
        let (first, other) = self.modulus.get_or_init(|| (modulus.clone(), name.into()));
        if *first != modulus {
            let [first, second] = [first, &modulus].map(shown);
            return Err(Failure::new(format!(
                "the moduli conflict: {first} in {other}, and {second} in {name}"
            )));
        }
        Ok(())
    }

    pub fn variable(&self) -> &str {
        self.variable.get().map_or("x", |(variable, _)| variable)
    }

    /// The modulus to work with: that of `--mod`, or of any residues that were read.
    pub fn modulus(&self, stated: Option<&BigInt>) -> Result<Option<&BigInt>> {
        self.add_modulus(stated.cloned(), "--mod")?;
        Ok(self.modulus.get().map(|(modulus, _)| modulus))
    }

    /// Refuses residues, unless they have the modulus that the work has.
    pub fn require_modulus(&self, of_work: Option<&BigInt>) -> Result {
        self.refuse_residues(
            |modulus| Some(modulus) != of_work,
            "work in that ring (see --mod), or give integers",
        )
    }

    pub fn refuse_residues(&self, is_foreign: impl Fn(&BigInt) -> bool, advice: &str) -> Result {
        match self.modulus.get().filter(|(modulus, _)| is_foreign(modulus)) {
            Some((modulus, name)) => {
                let cause = format!("these are residues modulo {}, but the work is not", shown(modulus));
                Err(Failure::new(cause).about(name).advise(advice))
            }
            None => Ok(()),
        }
    }
}

fn shown(modulus: &BigInt) -> String {
    if modulus.bits() > 128 { format!("a number of {} bits", modulus.bits()) } else { modulus.to_string() }
}
