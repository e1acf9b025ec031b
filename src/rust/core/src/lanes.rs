//! One number for each of a block of paths, so that a loop over the block becomes vector code.

/// Paths in a block. With 32, the compiler unrolls a loop over them and leaves it scalar. With a
/// power of two, one path's values at all ages compete for the same few cache sets.
pub const LANES: usize = 112;

pub type Lanes = [f64; LANES];

/// Copies one path's values out of a block.
pub fn read_lane(block: &[Lanes], lane: usize, values: &mut [f64]) {
    values.iter_mut().zip(block).for_each(|(value, lanes)| *value = lanes[lane]);
}

/// Copies one path's values into a block.
pub fn write_lane(block: &mut [Lanes], lane: usize, values: &[f64]) {
    block.iter_mut().zip(values).for_each(|(lanes, &value)| lanes[lane] = value);
}
