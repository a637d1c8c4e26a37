//! The UTC time of every row, from one column or several.

use std::borrow::Cow;

use csv::StringRecord;
use zenwet_core::diagnostic::{Bearing, Diagnostic};
use zenwet_core::time::{Date, UtcTime};

use super::local_times::LocalTimes;
use super::time_text::{DateOrder, Stamp, offset_s};
use super::zone::Zone;
use super::{Columns, Purpose, Role, cell, cells, decimal};
use crate::atmosphere::salvage::Damage;
use crate::input::{InputError, Loaded, Result, Source, excerpt};

/// The columns that together tell a row's time.
pub(crate) struct Clock {
    /// In the order in which they are written one after the other, each with its role.
    parts: Vec<(Role, usize)>,
    /// The zone that this kind of file has unless it or the user says otherwise.
    usual_offset_s: Option<i32>,
}

impl Clock {
    /// Finds the columns by their labels, else by their content.
    pub fn find(columns: &Columns, usual_offset_s: Option<i32>) -> Result<Self> {
        let holds_date = |&index: &usize| {
            columns.table.rows.iter().take(3).any(|row| Stamp::parse(cell(row, index)).is_some())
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

    /// Whether the label of the times says that they are GPS time.
    pub fn is_gps_time(&self, columns: &Columns) -> bool {
        let says_so =
            |label: &String| label.to_lowercase().contains("gps") && !label.to_lowercase().contains("utc");
        self.parts.iter().any(|part| columns.table.labels.get(part.1).is_some_and(says_so))
    }

    /// The same columns, whose times are UTC unless something says otherwise.
    pub fn usually_utc(self) -> Self {
        Self { usual_offset_s: Some(0), ..self }
    }

    /// A row's time as one text.
    pub fn text<'a>(&self, row: &'a StringRecord) -> Cow<'a, str> {
        if let [(_, only)] = self.parts[..] {
            return cell(row, only).into();
        }
        let mut texts: Vec<String> = self.parts.iter().map(|part| cell(row, part.1).to_owned()).collect();
        if let [(Role::Year, _), (Role::DayOfYear, _), ..] = self.parts[..] {
            let date = || Date::from_year_day(texts[0].parse().ok()?, texts[1].parse().ok()?);
            texts.splice(
                ..2,
                [date().map_or_else(|| format!("day {} of {}", texts[1], texts[0]), |date| date.to_string())],
            );
        }
        texts.join(" ").into()
    }

    /// Hands over each row of the file with its time. A row that cannot be read, here or by `take`, costs only
    /// itself. Rows with neither a time nor a number, such as notes, are passed over.
    pub fn each_row(
        &self,
        columns: &Columns,
        source: &Source,
        mut take: impl FnMut(UtcTime, &StringRecord) -> Result<()>,
    ) -> Result<Loaded<()>> {
        let table = columns.table;
        let stamps: Vec<(Stamp, &StringRecord)> =
            table.rows.iter().filter_map(|row| Some((Stamp::parse(&self.text(row))?, row))).collect();
        if !stamps.is_empty() && stamps.iter().all(|(stamp, _)| stamp.second_of_day.is_none()) {
            let problem = "it has dates but no times of day, and daily values are too coarse";
            return Err(table.error(problem, "use values that are at most a few hours apart"));
        }
        let order = self.date_order(columns, &stamps)?;
        let zone = (self.labelled_zone(columns).or_else(|| columns.options.zone.clone()))
            .or(self.usual_offset_s.map(Zone::Fixed));
        let time = |stamp: Stamp, row: &StringRecord| {
            let date = stamp.date(order).ok_or_else(|| self.unreadable(columns, row))?;
            let reading = UtcTime::start_of(date).plus_seconds(stamp.second_of_day.unwrap_or(0.0));
            let own_zone = stamp.utc_offset_s.map(Zone::Fixed);
            let zone = own_zone.as_ref().or(zone.as_ref()).ok_or_else(|| {
                let problem = format!("the time {} states no time zone", excerpt(self.text(row).as_bytes()));
                table.error_at(row, problem, columns.options.zone_remedy())
            })?;
            Ok(zone.instants(reading))
        };
        if let Some(&(stamp, row)) =
            stamps.first().filter(|_| stamps.iter().all(|one| time(one.0, one.1).is_err()))
        {
            time(stamp, row)?;
        }

        let sampled = stamps.iter().filter_map(|&(stamp, row)| time(stamp, row).ok());
        let mut local_times = LocalTimes::new(sampled, columns.index(Role::Station).ok().flatten());
        let (mut damage, mut has_data) = (Damage::default(), false);
        let mut hand_over = |time: UtcTime, row: &StringRecord, damage: &mut Damage| match take(time, row) {
            Ok(()) => {
                has_data = true;
                damage.sound_line();
            }
            Err(error) => damage.bad_line(error),
        };
        let mut read = table.each_row(source, |row| {
            let text = self.text(row);
            let instants = match Stamp::parse(&text) {
                Some(stamp) => table.check_width(row).and_then(|()| time(stamp, row)),
                None if is_note(row, &text) => return,
                None if text.bytes().filter(u8::is_ascii_digit).count() < 6 && !starts_with_digit(row) => {
                    return damage.prose_line(self.unreadable(columns, row));
                }
                None => Err(self.unreadable(columns, row)),
            };
            match instants {
                Ok(instants) => {
                    local_times.add(instants, row, &mut |time, row| hand_over(time, row, &mut damage))
                }
                Err(error) => damage.bad_line(error),
            }
        })?;
        let left_out = local_times.finish(source.path(), &mut |time, row| hand_over(time, row, &mut damage));
        read.diagnostics.extend(left_out);
        read.value.take().into_iter().for_each(|fault| damage.cut(fault));
        match (table.half_written_line, columns.purpose) {
            (None, _) => {}
            // A logger is often caught in the middle of a line, and nothing is wrong with its log.
            (Some(line), Purpose::Weather) => {
                let file = read.path.display();
                let message =
                    format!("{file}, line {line}: the last line is half written, and is passed over");
                read.diagnostics.push(Diagnostic::new(Bearing::Dropped, "last_line_incomplete", message));
            }
            (Some(line), _) => damage.cut(
                table
                    .error("the file ends in the middle of this line", "download or copy it again")
                    .at_line(line),
            ),
        }
        read.diagnostics.extend(damage.conclude(has_data)?);
        Ok(read.map(drop))
    }

    /// The user's order, else the only one that fits the most rows.
    fn date_order(&self, columns: &Columns, stamps: &[(Stamp, &StringRecord)]) -> Result<DateOrder> {
        let misfits = |order| stamps.iter().filter(move |(stamp, _)| stamp.date(order).is_none());
        let fewest = DateOrder::ALL.into_iter().map(|order| misfits(order).count()).min();
        let mut fitting = DateOrder::ALL.into_iter().filter(|&order| Some(misfits(order).count()) == fewest);
        let is_year_first = self.parts[0].0 == Role::Year;
        if let Some(given) = is_year_first.then_some(DateOrder::Ymd).or(columns.options.date_order) {
            // Where another order fits better, the rows that fit this one are likely to be misread.
            return match misfits(given).next().filter(|_| !fitting.any(|order| order == given)) {
                Some((_, row)) => Err(self.unreadable(columns, row)),
                None => Ok(given),
            };
        }
        let order = fitting.next().unwrap_or(DateOrder::Ymd);
        for other in fitting {
            let differing = |&(stamp, row): &(Stamp, _)| {
                Some((stamp.date(order)?, stamp.date(other)?, row)).filter(|(one, other, _)| one != other)
            };
            if let Some((one, other, row)) = stamps.iter().find_map(differing) {
                let problem =
                    format!("the date in {} may be {one} or {other}", excerpt(self.text(row).as_bytes()));
                return Err(columns.table.error_at(row, problem, columns.options.order_remedy()));
            }
        }
        Ok(order)
    }

    /// The zone in a label such as `time_utc`, `Time (UTC+9)` or `time (Europe/Zurich)`.
    fn labelled_zone(&self, columns: &Columns) -> Option<Zone> {
        self.parts.iter().find_map(|part| {
            let label = columns.table.labels.get(part.1)?.to_lowercase();
            if let Some(zone) = label.split([' ', '(', ')', '[', ']']).find_map(Zone::named) {
                return Some(zone);
            }
            let zone = &label[["utc", "gmt", "jst"].iter().find_map(|name| label.find(name))?..];
            let is_in_offset = |letter: char| letter.is_ascii_digit() || "+-: ".contains(letter);
            let rest = zone[3..].trim_start_matches(is_in_offset);
            offset_s(zone[..zone.len() - rest.len()].trim_end_matches([' ', '-', ':'])).map(Zone::Fixed)
        })
    }

    fn unreadable(&self, columns: &Columns, row: &StringRecord) -> InputError {
        let problem = format!("expected a date and time but found {}", excerpt(self.text(row).as_bytes()));
        columns.table.error_at(row, problem, "write it as 2020-06-25T00:10:00Z, or remove the row")
    }
}

/// Whether a row with no time is only words. One that begins as a date does is a row cut short.
fn is_note(row: &StringRecord, time_text: &str) -> bool {
    let begins_as_date = time_text.len() > 4 && time_text.bytes().take(4).all(|byte| byte.is_ascii_digit());
    !begins_as_date && cells(row).all(|cell| decimal(cell).is_none())
}

fn starts_with_digit(row: &StringRecord) -> bool {
    cell(row, 0).starts_with(|letter: char| letter.is_ascii_digit())
}
