//! The labels of delay and water vapour, which are told from several words together.

use super::role::Role;
use super::unit::{Dimension, Unit};
use super::words::split_into_words;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Term {
    /// Names a quantity on its own.
    Quantity(Role),
    Delay,
    Dry,
    Wet,
    Gradient,
    North,
    East,
    Sigma,
    Unit(Unit),
    Neutral,
}

const TERMS: [(Term, &str); 13] = [
    (Term::Quantity(Role::Ztd), "ztd zpd tzd trotot"),
    (Term::Quantity(Role::Zhd), "zhd zdd trodry"),
    (Term::Quantity(Role::Zwd), "zwd trowet"),
    (Term::Quantity(Role::Pwv), "pwv pw iwv ipw ipwv tcwv precipitable integrated"),
    (Term::Quantity(Role::Tm), "tm wmtemp"),
    (Term::Delay, "delay"),
    (Term::Dry, "hydrostatic dry"),
    (Term::Wet, "wet"),
    (Term::Gradient, "gradient grad"),
    (Term::North, "north n ns"),
    (Term::East, "east e ew"),
    (Term::Sigma, "sigma sig σ std stdev stddev sd error err uncertainty unc deviation dev rms"),
    (
        Term::Neutral,
        "zenith total tropospheric troposphere tropo trop path water vapour vapor gnss gps standard formal \
         estimated estimate value of in 1 k",
    ),
];

/// The role of such a label, whether every word of it was understood, and its unit.
pub(super) fn read(text: &str) -> Option<(Role, bool, Option<Unit>)> {
    let terms = split_into_words(text, look_up);
    let has = |term| terms.contains(&Some(term));
    let named = terms.iter().flatten().find_map(|term| match term {
        Term::Quantity(role) => Some(*role),
        _ => None,
    });
    let mut is_exact = !terms.contains(&None);
    let quantity = match named {
        _ if has(Term::Gradient) && has(Term::North) != has(Term::East) => {
            if has(Term::North) {
                Role::GradientNorth
            } else {
                Role::GradientEast
            }
        }
        // "Integrated" and "PW" have other meanings in a weather log.
        Some(Role::Pwv | Role::Tm) if !is_exact => return None,
        Some(role) => role,
        None if has(Term::Delay) && has(Term::Dry) => Role::Zhd,
        None if has(Term::Delay) && has(Term::Wet) => Role::Zwd,
        None if has(Term::Delay) && is_exact => Role::Ztd,
        None if has(Term::Sigma) && is_exact => Role::Sigma,
        None => return None,
    };
    is_exact &= terms.iter().flatten().all(|term| !matches!(term, Term::Quantity(role) if *role != quantity));
    let role = match (quantity, has(Term::Sigma)) {
        (Role::Sigma, _) | (_, false) => quantity,
        _ => quantity.sigma()?,
    };
    let unit = match role {
        Role::Tm => Unit::spelled("k"),
        _ => terms
            .iter()
            .flatten()
            .find_map(|term| if let Term::Unit(unit) = term { Some(*unit) } else { None }),
    };
    Some((role, is_exact, unit))
}

/// Whether a text has any word for a delay or water vapour. That is far quicker to tell than what its labels mean.
pub(crate) fn may_name_delays(text: &[u8]) -> bool {
    let text = text.to_ascii_lowercase();
    let names = TERMS.iter().filter(|entry| matches!(entry.0, Term::Quantity(_) | Term::Delay));
    names
        .flat_map(|entry| entry.1.split(' '))
        .any(|word| memchr::memmem::find(&text, word.as_bytes()).is_some())
}

fn look_up(piece: &str) -> Option<Term> {
    let found = TERMS.iter().find(|entry| entry.1.split_ascii_whitespace().any(|word| word == piece));
    found.map(|entry| entry.0).or_else(|| Unit::of(Dimension::Delay, piece).map(Term::Unit))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn delays_are_known_by_abbreviations_and_in_words() {
        for (text, role, millimetres) in [
            ("ZTD (mm)", Role::Ztd, Some(1.0)),
            ("Zenith Total Delay [m]", Role::Ztd, Some(1000.0)),
            ("zenith wet delay, cm", Role::Zwd, Some(10.0)),
            ("ztd_sigma_mm", Role::ZtdSigma, Some(1.0)),
            ("sigZTD", Role::ZtdSigma, None),
            ("IWV (kg/m²)", Role::Pwv, Some(1.0)),
            ("Precipitable water vapour error (mm)", Role::PwvSigma, Some(1.0)),
            ("gradient_east_mm", Role::GradientEast, Some(1.0)),
            ("STDDEV", Role::Sigma, None),
        ] {
            let (found, is_exact, unit) = read(text).unwrap();
            assert_eq!((found, is_exact, unit.map(|unit| unit.scale)), (role, true, millimetres), "{text}");
        }
        for text in
            ["wet bulb temperature", "slant delay (m)", "total_mm", "integrated rain (mm)", "zhd_sigma"]
        {
            assert_eq!(read(text), None, "{text}");
        }
    }
}
