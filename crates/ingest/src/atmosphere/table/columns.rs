//! Which column holds each quantity, and in what unit. Where that is in doubt, the user is asked.

use std::collections::BTreeSet;

use csv::StringRecord;
use zenwet_core::constants::POSSIBLE_ZTD_MM;
use zenwet_core::statistics::median;
use zenwet_core::weather::{MOLAR_MASS_RATIO, Place, PressureKind, saturation_pressure_hpa};

use super::label::unit_named;
use super::{Label, Purpose, Role, Table, TableOptions, Unit, cell, cells, decimal};
use crate::input::{InputError, Result};

/// A column of numbers.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Column {
    pub role: Role,
    pub index: usize,
    pub unit: Unit,
    pub pressure_kind: Option<PressureKind>,
    /// JMA's quality code for it.
    quality: Option<usize>,
}

impl Column {
    /// A row's value in our unit.
    pub fn value(&self, table: &Table, row: &StringRecord) -> Result<Option<f64>> {
        // 8 is good and 5 usable; lower codes are incomplete, doubtful, missing or not observed.
        if self.quality.and_then(|index| decimal(cell(row, index))).is_some_and(|code| code < 5.0) {
            return Ok(None);
        }
        let offset = if self.role == Role::Depression { 0.0 } else { self.unit.offset };
        let value =
            table.value(row, self.index).or_else(|error| self.before_own_unit(row).map(Some).ok_or(error));
        Ok(value?.map(|value| self.unit.scale * value + offset))
    }

    /// The number in a cell such as `908 m`, if its unit is the column's.
    fn before_own_unit(&self, row: &StringRecord) -> Option<f64> {
        let text = cell(row, self.index);
        let (number, unit) = text.split_at(text.rfind(|letter: char| letter.is_ascii_digit())? + 1);
        decimal(number).filter(|_| unit_named(unit, self.unit.dimension) == Some(self.unit))
    }

    /// The vapour pressure that a value of this column stands for, if it is a measure of humidity.
    pub fn vapour_pressure_hpa(
        &self,
        value: f64,
        pressure_hpa: Option<f64>,
        kelvin: Option<f64>,
    ) -> Option<f64> {
        match self.role {
            Role::DewPoint => Some(saturation_pressure_hpa(value)),
            Role::Depression => Some(saturation_pressure_hpa(kelvin? - value)),
            Role::Humidity => Some(value / 100.0 * saturation_pressure_hpa(kelvin?)),
            Role::MixingRatio => Some(pressure_hpa? * value / (MOLAR_MASS_RATIO + value)),
            Role::VapourPressure => Some(value),
            _ => None,
        }
    }
}

/// A table's labels, with what the user says about them.
pub(crate) struct Columns<'a> {
    pub table: &'a Table<'a>,
    pub labels: Vec<Label>,
    pub(super) options: &'a TableOptions,
    pub(super) purpose: Purpose,
}

impl<'a> Columns<'a> {
    pub fn new(table: &'a Table<'a>, options: &'a TableOptions, purpose: Purpose) -> Self {
        Self {
            table,
            labels: table.labels.iter().map(|label| Label::read(label)).collect(),
            options,
            purpose,
        }
    }

    /// How much a row looks like a header: the number of different things that it names.
    pub fn likeness(row: &StringRecord, options: &TableOptions) -> usize {
        let is_named = |cell: &str| {
            options.columns.iter().any(|named| named.column.to_lowercase() == cell.to_lowercase())
        };
        let named =
            cells(row).filter(|cell| !cell.is_empty() && decimal(cell).is_none() && is_named(cell)).count();
        let labels: Vec<Label> = cells(row).map(Label::read).collect();
        let count = |is_counted: fn(&&Label) -> bool| {
            labels.iter().filter(is_counted).filter_map(|label| label.role).collect::<BTreeSet<_>>().len()
        };
        // A title may name as many things, but seldom in nothing but known words.
        match count(|_| true) + 2 * named {
            0 | 1 => 0,
            score => score + count(|label| label.is_exact),
        }
    }

    /// The columns whose labels suggest a role.
    pub fn suggesting(&self, role: Role, is_exact: bool) -> impl Iterator<Item = usize> {
        (0..self.labels.len())
            .filter(move |&at| (self.labels[at].role, self.labels[at].is_exact) == (Some(role), is_exact))
    }

    /// Whether the user has spoken of this role.
    pub fn is_named(&self, role: Role) -> bool {
        self.options.columns.iter().any(|named| named.role == role)
    }

    /// The column that the user names for a role, else the one whose label says so exactly.
    pub fn index(&self, role: Role) -> Result<Option<usize>> {
        match self.options.columns.iter().rfind(|named| named.role == role).map(|named| named.column.as_str())
        {
            None => self.only(role, true),
            Some("") => Ok(self.only(role, true)?.or(self.only(role, false)?)),
            Some("none") => Ok(None),
            Some(column) => {
                let width = self.table.rows.iter().map(StringRecord::len).max().unwrap_or(0);
                let numbered = column.parse::<usize>().ok().filter(|number| (1..=width).contains(number));
                let found = self.table.position(column).or(numbered.map(|number| number - 1));
                found.map(Some).ok_or_else(|| self.ask(role, format!("it has no column `{column}`")))
            }
        }
    }

    /// Station pressure is preferred to one that has been reduced; any other choice is the user's.
    fn only(&self, role: Role, is_exact: bool) -> Result<Option<usize>> {
        let rank = |at: usize| match self.labels[at].pressure_kind.filter(|_| role == Role::Pressure) {
            Some(PressureKind::Station) => 0,
            None => 1,
            Some(PressureKind::Altimeter) => 2,
            Some(PressureKind::SeaLevel) => 3,
        };
        let is_filled =
            |&at: &usize| self.table.rows.iter().any(|row| !matches!(self.table.value(row, at), Ok(None)));
        let mut found: Vec<usize> = self.suggesting(role, is_exact).filter(is_filled).collect();
        found.sort_by_key(|&at| rank(at));
        match found[..] {
            [one, other, ..] if rank(one) == rank(other) && role != Role::Station => {
                let (one, other) = (self.table.title_of(one), self.table.title_of(other));
                Err(self.ask(role, format!("both {one} and {other} may hold the {}", role.name())))
            }
            _ => Ok(found.first().copied()),
        }
    }

    /// The column of a quantity. One that only resembles it, or lacks a unit, is an error.
    pub fn quantity(&self, role: Role) -> Result<Option<Column>> {
        self.quantity_in(role, Unit::spelled("percent").filter(|_| role == Role::Humidity))
    }

    /// [`Self::quantity`], with a unit for a label that states none.
    pub fn quantity_in(&self, role: Role, usual_unit: Option<Unit>) -> Result<Option<Column>> {
        let Some(index) = self.index(role)? else {
            return match self.suggesting(role, false).next().filter(|_| !self.is_named(role)) {
                Some(index) if matches!(role, Role::Pressure | Role::Temperature | Role::Ztd) => Err(self
                    .ask(
                        role,
                        format!(
                            "it is not clear that {} holds the {}{}, or in what unit",
                            self.table.title_of(index),
                            if role == Role::Ztd { "" } else { "air " },
                            role.name()
                        ),
                    )),
                _ => Ok(None),
            };
        };
        let label = self.labels.get(index).copied().unwrap_or_default();
        let named_unit =
            self.options.columns.iter().rfind(|named| named.role == role).and_then(|named| named.unit);
        let unit = (named_unit.or(label.unit.filter(|unit| Some(unit.dimension) == role.dimension())))
            .or(usual_unit)
            .ok_or_else(|| self.ask(role, format!("{} states no known unit", self.table.title_of(index))))?;
        let is_quality = |&at: &usize| {
            self.table.names.get(at) == self.table.names.get(index)
                && self.table.labels.get(at).is_some_and(|label| label.contains("品質情報"))
        };
        let quality = (index + 1..=index + 2).find(is_quality);
        let column = Column { role, index, unit, pressure_kind: label.pressure_kind, quality };
        self.check_size(&column)?;
        Ok(Some(column))
    }

    /// The first of several roles that has a column; those that the user names come first.
    pub fn first_of(&self, roles: &[Role]) -> Result<Option<Column>> {
        let (named, others): (Vec<Role>, Vec<Role>) = roles.iter().partition(|&&role| self.is_named(role));
        named.into_iter().chain(others).find_map(|role| self.quantity(role).transpose()).transpose()
    }

    /// A wrong unit shows in the size of the typical value.
    fn check_size(&self, column: &Column) -> Result<()> {
        let values = self.table.rows.iter().filter_map(|row| column.value(self.table, row).ok().flatten());
        let mut values: Vec<f64> = values.collect();
        let largest = values.iter().copied().reduce(f64::max);
        let (possible, typical) = match (column.role, self.purpose) {
            // The lowest levels tell, but for a total or a garbled value among them.
            (Role::Pressure, Purpose::Soundings) => {
                values.sort_by(|one, other| other.total_cmp(one));
                (300.0..=1100.0, values.get(1 + values.len() / 100).copied().or(largest))
            }
            // A barometer that reads zero when it fails still has to be screened, not refused.
            (Role::Pressure, _) => {
                values.retain(|&hpa| hpa > 0.0);
                (300.0..=1100.0, median(&mut values))
            }
            (Role::Temperature | Role::DewPoint, _) => (150.0..=335.0, median(&mut values)),
            (Role::Humidity, _) => (1.5..=f64::INFINITY, largest.filter(|&percent| percent > 0.0)),
            (Role::Ztd | Role::Zhd, _) => {
                values.retain(|&mm| mm > 0.0);
                (POSSIBLE_ZTD_MM.start..=POSSIBLE_ZTD_MM.end, median(&mut values))
            }
            (Role::ZtdSigma | Role::PwvSigma, _) => {
                (0.02..=300.0, median(&mut values).filter(|&mm| mm > 0.0))
            }
            (Role::Zwd, _) => (-300.0..=1000.0, median(&mut values)),
            (Role::Pwv, _) => (-50.0..=150.0, median(&mut values)),
            _ => return Ok(()),
        };
        match typical.filter(|value| !possible.contains(value)) {
            Some(value) => {
                let as_written = (value - column.unit.offset) / column.unit.scale;
                let title = self.table.title_of(column.index);
                Err(self.ask(
                    column.role,
                    format!("{title} has values like {as_written:.2}, which do not fit its unit"),
                ))
            }
            None => Ok(()),
        }
    }

    /// A reader of each row's latitude and longitude.
    pub fn place(&self) -> Result<impl Fn(&StringRecord) -> Option<Place> + use<>> {
        let (latitude, longitude) = (self.index(Role::Latitude)?, self.index(Role::Longitude)?);
        Ok(move |row: &StringRecord| {
            Place::new(decimal(cell(row, latitude?))?, decimal(cell(row, longitude?))?)
        })
    }

    /// An error that tells how to name a role's column.
    pub fn ask(&self, role: Role, problem: impl Into<String>) -> InputError {
        let Some(flag) = self.options.flag("columns") else {
            let remedy =
                "label each column with its quantity and unit, or name it to the command that uses the file";
            return self.table.error(problem, remedy);
        };
        let remedy = match role.dimension().map(Unit::names) {
            Some(units) => format!(
                "name it with {flag} {}=COLUMN:UNIT, where COLUMN is a name, a number from 1 or `none`, and UNIT one of {}",
                role.name(),
                units.join(", ")
            ),
            None => format!(
                "name it with {flag} {}=COLUMN, where COLUMN is a name or a number from 1",
                role.name()
            ),
        };
        self.table.error(problem, remedy)
    }
}
