//! The functions of `poly`, against FLINT.

pub fn run() {}
