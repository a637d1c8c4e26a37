//! The UTC time of every row, from one column or several.

use csv::StringRecord;
use zenwet_core::time::{Date, UtcTime};

use super::time_text::{DateOrder, Stamp, offset_s};
use super::{Columns, Role, cell, cells, decimal};
use crate::input::{InputError, Result, excerpt};

/// The columns that together tell a row's time.
pub(crate) struct Clock {
    /// In the order in which they are written one after the other, each with its role.
    parts: Vec<(Role, usize)>,
    /// The zone that this kind of file has unless it or the user says otherwise.
    usual_offset_s: Option<i32>,
}

impl Clock {
    /// One column that holds date and time.
    pub fn in_column(index: usize, usual_offset_s: Option<i32>) -> Self {
        Self { parts: vec![(Role::Time, index)], usual_offset_s }
    }

    /// Finds the columns by their labels, else by their content.
    pub fn find(columns: &Columns, usual_offset_s: Option<i32>) -> Result<Self> {
        let holds_date = |&index: &usize| {
            columns.table.rows.first().is_some_and(|row| Stamp::parse(cell(row, index)).is_some())
        };
        let part = |role: Role| -> Result<Option<(Role, usize)>> {
            // Labels such as "Date (dd/mm/yyyy)" are not exact, and what the cells hold is checked anyway.
            let loose =
                columns.suggesting(role, false).next().filter(|_| matches!(role, Role::Date | Role::Time));
            Ok(columns.index(role)?.or(loose.filter(|_| !columns.is_named(role))).map(|index| (role, index)))
        };
        let all = |roles: &[Role]| -> Result<Vec<(Role, usize)>> {
            roles.iter().filter_map(|&role| part(role).transpose()).collect()
        };
        let mut parts = match (part(Role::Time)?, part(Role::Date)?) {
            (Some(time), _) if holds_date(&time.1) => return Ok(Self { parts: vec![time], usual_offset_s }),
            (_, Some(date)) => vec![date],
            _ if part(Role::DayOfYear)?.is_some() => all(&[Role::Year, Role::DayOfYear])?,
            _ => all(&[Role::Year, Role::Month, Role::Day])?,
        };
        if parts.len() < 2 && parts.first().is_none_or(|first| first.0 != Role::Date) {
            let width = columns.table.rows.first().map_or(0, StringRecord::len);
            let found = (0..width).find(holds_date).or(part(Role::Time)?.map(|time| time.1));
            parts = vec![(
                Role::Date,
                found.ok_or_else(|| columns.ask(Role::Time, "it has no column of times"))?,
            )];
        }
        let has_clock = |row: &StringRecord| {
            Stamp::parse(cell(row, parts[0].1)).is_some_and(|at| at.second_of_day.is_some())
        };
        if parts.len() > 1 || !columns.table.rows.iter().take(2).any(has_clock) {
            match part(Role::Time)?.filter(|time| time.1 != parts[0].1) {
                Some(time) => parts.push(time),
                None => parts.extend(all(&[Role::Hour, Role::Minute, Role::Second])?),
            }
        }
        Ok(Self { parts, usual_offset_s })
    }

    /// A row's time as one text.
    pub fn text(&self, row: &StringRecord) -> String {
        let mut texts: Vec<String> = self.parts.iter().map(|part| cell(row, part.1).to_owned()).collect();
        if let [(Role::Year, _), (Role::DayOfYear, _), ..] = self.parts[..] {
            let date = || Date::from_year_day(texts[0].parse().ok()?, texts[1].parse().ok()?);
            texts.splice(
                ..2,
                [date().map_or_else(|| format!("day {} of {}", texts[1], texts[0]), |date| date.to_string())],
            );
        }
        texts.join(" ")
    }

    /// Each row with its time. Rows with neither a time nor a number, such as notes, are passed over.
    pub fn read<'a>(&self, columns: &Columns<'a>) -> Result<Vec<(UtcTime, &'a StringRecord)>> {
        let table = columns.table;
        let mut stamps: Vec<(Stamp, &StringRecord)> = Vec::with_capacity(table.rows.len());
        for row in &table.rows {
            match Stamp::parse(&self.text(row)) {
                Some(stamp) => stamps.push((stamp, row)),
                None if cells(row).all(|cell| decimal(cell).is_none()) => {}
                None => return Err(self.unreadable(columns, row)),
            }
        }
        if !stamps.is_empty() && stamps.iter().all(|(stamp, _)| stamp.second_of_day.is_none()) {
            let problem = "it has dates but no times of day, and daily values are too coarse";
            return Err(table.error(problem, "use values that are at most a few hours apart"));
        }
        let dates = self.dates(columns, &stamps)?;
        let table_offset_s =
            self.labelled_offset_s(columns).or(columns.options.utc_offset_s).or(self.usual_offset_s);
        let timed = |(date, (stamp, row)): (Date, (Stamp, &'a StringRecord))| {
            let offset_s = stamp.utc_offset_s.or(table_offset_s).ok_or_else(|| {
                let problem = format!("the time {} states no time zone", excerpt(self.text(row).as_bytes()));
                table.error_at(row, problem, columns.purpose.zone_remedy())
            })?;
            Ok((
                UtcTime::start_of(date)
                    .plus_seconds(stamp.second_of_day.unwrap_or(0.0) - f64::from(offset_s)),
                row,
            ))
        };
        dates.into_iter().zip(stamps).map(timed).collect()
    }

    /// The dates in the user's order, else in the only one that fits every row.
    fn dates(&self, columns: &Columns, stamps: &[(Stamp, &StringRecord)]) -> Result<Vec<Date>> {
        let is_year_first = self.parts[0].0 == Role::Year;
        let given = is_year_first.then_some(DateOrder::Ymd).or(columns.options.date_order);
        let readings = (DateOrder::ALL.into_iter().filter(|&order| given.is_none_or(|given| given == order)))
            .map(|order| stamps.iter().map_while(|(stamp, _)| stamp.date(order)).collect::<Vec<Date>>());
        let mut readings: Vec<Vec<Date>> = readings.collect();
        readings.sort_by_key(Vec::len);
        let longest = readings.pop().unwrap_or_default();
        if let Some((_, row)) = stamps.get(longest.len()) {
            return Err(self.unreadable(columns, row));
        }
        for other in readings.iter().filter(|other| other.len() == longest.len()) {
            if let Some(index) = longest.iter().zip(other).position(|(one, other)| one != other) {
                let (row, one, other) = (stamps[index].1, longest[index], other[index]);
                let problem =
                    format!("the date in {} may be {one} or {other}", excerpt(self.text(row).as_bytes()));
                return Err(columns.table.error_at(row, problem, columns.purpose.order_remedy()));
            }
        }
        Ok(longest)
    }

    /// The zone in a label such as `time_utc` or `Time (UTC+9)`.
    fn labelled_offset_s(&self, columns: &Columns) -> Option<i32> {
        self.parts.iter().find_map(|part| {
            let label = columns.table.labels.get(part.1)?.to_lowercase();
            let zone = &label[["utc", "gmt", "jst"].iter().find_map(|name| label.find(name))?..];
            let is_in_offset = |letter: char| letter.is_ascii_digit() || "+-: ".contains(letter);
            let rest = zone[3..].trim_start_matches(is_in_offset);
            offset_s(zone[..zone.len() - rest.len()].trim_end_matches([' ', '-', ':']))
        })
    }

    fn unreadable(&self, columns: &Columns, row: &StringRecord) -> InputError {
        let problem = format!("expected a date and time but found {}", excerpt(self.text(row).as_bytes()));
        columns.table.error_at(row, problem, "write it as 2020-06-25T00:10:00Z, or remove the row")
    }
}
