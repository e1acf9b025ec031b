//! One number for each of a block of paths, so that a loop over the block becomes vector code.

/// Paths in a block. With 32, a year's rates at 110 ages fit in the first-level cache.
pub const LANES: usize = 32;

pub type Lanes = [f64; LANES];

/// Copies one path's values out of a block.
pub fn read_lane(block: &[Lanes], lane: usize, values: &mut [f64]) {
    values.iter_mut().zip(block).for_each(|(value, lanes)| *value = lanes[lane]);
}

/// Copies one path's values into a block.
pub fn write_lane(block: &mut [Lanes], lane: usize, values: &[f64]) {
    block.iter_mut().zip(values).for_each(|(lanes, &value)| lanes[lane] = value);
}

/// `total += weight * values` on every path.
#[inline(always)]
pub(crate) fn add_product<const FMA: bool>(total: &mut Lanes, weight: &Lanes, values: &Lanes) {
    for lane in 0..LANES {
        total[lane] = crate::simd::mul_add::<FMA>(weight[lane], values[lane], total[lane]);
    }
}
