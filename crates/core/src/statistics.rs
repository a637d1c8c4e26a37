//! Robust statistics of small samples.

/// The median, or `None` of nothing. Reorders the values.
pub fn median(values: &mut [f64]) -> Option<f64> {
    if values.is_empty() {
        return None;
    }
    let is_even = values.len().is_multiple_of(2);
    let (below, &mut middle, _) = values.select_nth_unstable_by(values.len() / 2, f64::total_cmp);
    Some(if is_even { (middle + below.iter().copied().fold(f64::MIN, f64::max)) / 2.0 } else { middle })
}

/// The standard deviation about zero of normal errors, from their median size. Overwrites the values.
pub fn robust_sigma(values: &mut [f64]) -> Option<f64> {
    values.iter_mut().for_each(|value| *value = value.abs());
    median(values).map(|size| 1.4826 * size)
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
}
