//! The functions of `int`, against GMP.

pub fn run() {}
