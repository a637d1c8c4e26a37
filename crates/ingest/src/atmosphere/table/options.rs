//! What the user says about a table that the table does not.

use super::label::unit_named;
use super::role::Role;
use super::time_text::DateOrder;
use super::unit::Unit;
use super::zone::Zone;

/// What a table is read for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Purpose {
    Weather,
    Soundings,
    Delays,
}

/// The user's word on one column.
#[derive(Clone, Debug)]
pub(super) struct NamedColumn {
    pub role: Role,
    /// Its name, or its number from 1; `none` if there is none; empty if only the unit is given.
    pub column: String,
    pub unit: Option<Unit>,
}

/// Columns, time zone and date order, where the user gives them.
#[derive(Clone, Debug, Default)]
pub struct TableOptions {
    pub(super) columns: Vec<NamedColumn>,
    pub(super) zone: Option<Zone>,
    pub(super) date_order: Option<DateOrder>,
    /// What the running command's flags for this table begin with, if it has any.
    flag_prefix: Option<&'static str>,
}

impl TableOptions {
    /// The options of a command that has the flags `PREFIXcolumns`, `PREFIXtimezone` and `--date-order`, which
    /// messages may then advise.
    pub fn with_flags(prefix: &'static str) -> Self {
        Self { flag_prefix: Some(prefix), ..Self::default() }
    }

    /// One of those flags, by its last word.
    pub fn flag(&self, name: &str) -> Option<String> {
        self.flag_prefix.map(|prefix| format!("{prefix}{name}"))
    }

    pub(super) fn zone_remedy(&self) -> String {
        match self.flag("timezone") {
            Some(flag) => format!("give it with {flag}, such as UTC, +09:00 or Europe/Zurich"),
            None => "put it in the column's label, as in `time (UTC+9)`, or give it to the command that uses the file".into(),
        }
    }

    pub(super) fn order_remedy(&self) -> &'static str {
        match self.flag_prefix {
            Some(_) => "give the order with --date-order dmy, mdy or ymd",
            None => "write the dates as 2020-06-25, or give their order to the command that uses the file",
        }
    }

    /// The same options, without the columns that the user named.
    pub(crate) fn without_columns(&self) -> Self {
        Self { columns: Vec::new(), ..self.clone() }
    }

    /// Adds columns written `pressure=Baro:kPa,temperature=4:C`. The error is a sentence for the user.
    pub fn with_columns(mut self, list: &str) -> Result<Self, String> {
        for item in list.split(',').map(str::trim).filter(|item| !item.is_empty()) {
            let (name, column) = item
                .split_once('=')
                .ok_or_else(|| format!("write `{item}` as QUANTITY=COLUMN or QUANTITY=COLUMN:UNIT"))?;
            let role =
                Role::all().find(|role| role.name().eq_ignore_ascii_case(name.trim())).ok_or_else(|| {
                    format!(
                        "`{name}` is none of {}",
                        Role::all().map(Role::name).collect::<Vec<_>>().join(", ")
                    )
                })?;
            let (column, unit) = match (role.dimension(), column.rsplit_once(':')) {
                (Some(dimension), Some((column, unit))) => {
                    let unknown =
                        || format!("the unit `{unit}` is none of {}", Unit::names(dimension).join(", "));
                    (column, Some(unit_named(unit, dimension).ok_or_else(unknown)?))
                }
                _ => (column, None),
            };
            self.columns.push(NamedColumn { role, column: column.trim().to_owned(), unit });
        }
        Ok(self)
    }

    /// Sets the zone of times that state none: `UTC`, `JST`, an offset such as `+09:00`, or a name such as
    /// `Europe/Zurich`.
    pub fn with_time_zone(self, zone: &str) -> Result<Self, String> {
        Ok(Self { zone: Some(Zone::parse(zone)?), ..self })
    }

    /// Sets the order of dates that can be read in more than one: `dmy`, `mdy` or `ymd`.
    pub fn with_date_order(self, order: &str) -> Result<Self, String> {
        let found = DateOrder::ALL.into_iter().find(|known| known.name().eq_ignore_ascii_case(order));
        Ok(Self {
            date_order: Some(found.ok_or_else(|| format!("`{order}` is none of dmy, mdy, ymd"))?),
            ..self
        })
    }

    /// Whether any column is named, so that a file need not look like a known table to be one.
    pub fn names_columns(&self) -> bool {
        !self.columns.is_empty()
    }
}
