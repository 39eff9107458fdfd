//! RustFFT behind a pipe. A request is three native `u64`s, the bytes of a float, the length of a row
//! and the number of rows, and then the complex rows. The reply is their forward transforms.

use std::io::{self, Read, Write};

use rustfft::num_complex::Complex;
use rustfft::{FftNum, FftPlanner};

fn serve<T: FftNum + bytemuck::Pod>(len: usize, rows: usize) -> io::Result<()> {
    let mut parts = vec![[T::zero(); 2]; len * rows];
    io::stdin().read_exact(bytemuck::cast_slice_mut(&mut parts))?;
    let mut points = Vec::from_iter(parts.iter().map(|&[re, im]| Complex::new(re, im)));
    FftPlanner::new().plan_fft_forward(len).process(&mut points);
    parts = points.iter().map(|z| [z.re, z.im]).collect();
    io::stdout().write_all(bytemuck::cast_slice(&parts))?;
    io::stdout().flush()
}

fn main() -> io::Result<()> {
    let mut header = [0u64; 3];
    while io::stdin().read_exact(bytemuck::cast_slice_mut(&mut header)).is_ok() {
        match header.map(|word| word as usize) {
            [4, len, rows] => serve::<f32>(len, rows)?,
            [_, len, rows] => serve::<f64>(len, rows)?,
        }
    }
    Ok(())
}
