//! Robust statistics of small samples.

use std::cmp::Ordering;

/// The median, or `None` of nothing. Reorders the values.
pub fn median(values: &mut [f64]) -> Option<f64> {
    median_by(values, f64::total_cmp)
}

/// The standard deviation about zero of normal errors, from their median size. Overwrites the values.
pub fn robust_sigma(values: &mut [f64]) -> Option<f64> {
    values.iter_mut().for_each(|value| *value = value.abs());
    // Without signs, floats are in the order of their bits.
    median_by(values, |a, b| a.to_bits().cmp(&b.to_bits())).map(|size| 1.4826 * size)
}

fn median_by(values: &mut [f64], order: impl Fn(&f64, &f64) -> Ordering) -> Option<f64> {
    if values.is_empty() {
        return None;
    }
    let is_even = values.len().is_multiple_of(2);
    let (below, &mut middle, _) = values.select_nth_unstable_by(values.len() / 2, order);
    Some(if is_even { (middle + below.iter().copied().fold(f64::MIN, f64::max)) / 2.0 } else { middle })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn median_of_odd_even_and_empty_samples() {
        assert_eq!(median(&mut [9.0, 1.0, 2.0]), Some(2.0));
        assert_eq!(median(&mut [9.0, -1.0, 2.0, 3.0]), Some(2.5));
        assert_eq!(median(&mut []), None);
    }

    #[test]
    fn the_robust_sigma_goes_by_size_whatever_the_sign() {
        let values = [-8.0, 1e-300, -0.0, 3.0, f64::NEG_INFINITY, -0.5];
        for count in 0..=values.len() {
            let plain = median(&mut values.map(f64::abs)[..count]).map(|size| 1.4826 * size);
            assert_eq!(robust_sigma(&mut values[..count].to_vec()), plain);
        }
    }
}
