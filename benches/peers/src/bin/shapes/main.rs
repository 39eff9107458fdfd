//! Every public integer and polynomial function on tiny, uneven, even, sparse and huge operands.

mod integers;
mod polynomials;

fn main() {
    cyclotome_peers::start();
    integers::run();
    polynomials::run();
}
