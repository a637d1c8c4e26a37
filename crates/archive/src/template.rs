//! File and folder names with placeholders such as `{yyyy}`.

use zenwet_core::time::Date;

/// The identifiers of IGRA and GHCNh.
const LONGEST_VALUE: usize = 11;

/// What the placeholders stand for.
#[derive(Clone, Copy)]
pub struct Values<'a> {
    pub date: Date,
    pub words: &'a [(&'a str, &'a str)],
}

impl Values<'_> {
    pub fn of_day(date: Date) -> Self {
        Self { date, words: &[] }
    }

    /// `None` if a placeholder has no value, or a brace is left open.
    pub fn fill(&self, template: &str) -> Option<String> {
        let mut pieces = template.split('{');
        let mut filled = pieces.next()?.to_owned();
        for piece in pieces {
            let (placeholder, rest) = piece.split_once('}')?;
            filled += &self.value(placeholder)?;
            filled += rest;
        }
        Some(filled)
    }

    fn value(&self, placeholder: &str) -> Option<String> {
        if let Some((_, word)) = self.words.iter().find(|(name, _)| *name == placeholder) {
            return Some((*word).to_owned());
        }
        let (field, days) = match placeholder.find(['+', '-']) {
            Some(sign) => (&placeholder[..sign], placeholder[sign..].parse::<i8>().ok()?),
            None => (placeholder, 0),
        };
        let date = self.date.plus_days(days.into());
        let (week, day_of_week) = date.gps_week_day();
        Some(match field {
            "yyyy" => format!("{:04}", date.ymd().0),
            "yy" => format!("{:02}", date.ymd().0 % 100),
            "mm" => format!("{:02}", date.ymd().1),
            "dd" => format!("{:02}", date.ymd().2),
            "ddd" => format!("{:03}", date.year_day().1),
            "week" => format!("{week:04}"),
            "dow" => day_of_week.to_string(),
            "sunday" => {
                let (year, day) = date.plus_days(-i32::from(day_of_week)).year_day();
                format!("{year:04}{day:03}")
            }
            _ => return None,
        })
    }
}

/// Whether some values would fill the template to this name. Every value is letters and digits.
pub fn could_give(template: &str, name: &str) -> bool {
    let Some((literal, rest)) = template.split_once('{') else { return template == name };
    let (Some(name), Some((_, rest))) = (name.strip_prefix(literal), rest.split_once('}')) else {
        return false;
    };
    let longest = name.bytes().take(LONGEST_VALUE).take_while(u8::is_ascii_alphanumeric).count();
    (1..=longest).any(|length| could_give(rest, &name[length..]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_cross_years_and_weeks() {
        for (date, template, name) in [
            ("2021-01-01", "igs{week}{dow} {yy}{mm}", "igs21385 2101"),
            ("2021-01-01", "{yyyy-1}{ddd-1} {sunday}", "2020366 2020362"),
            ("2016-02-13", "igu{week+1}{dow+1}", "igu18840"),
            ("1995-05-01", "igs{week}{dow}", "igs07991"),
        ] {
            assert_eq!(Values::of_day(date.parse().unwrap()).fill(template).unwrap(), name);
        }
    }

    #[test]
    fn what_cannot_be_filled_gives_no_name() {
        for template in ["{year}", "{ddd", "{ddd+x}", "{station}"] {
            assert_eq!(Values::of_day(Date::from_mjd(59_025)).fill(template), None);
        }
    }
}
