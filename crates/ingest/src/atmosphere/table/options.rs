//! What the user says about a table that the table does not.

use super::label::{Role, unit_named};
use super::time_text::{DateOrder, offset_s};
use super::unit::Unit;

/// What a table is read for, which decides the flags that messages name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Purpose {
    Weather,
    Soundings,
    Delays,
}

impl Purpose {
    pub(super) fn columns_flag(self) -> &'static str {
        if self == Self::Soundings { "--sonde-columns" } else { "--met-columns" }
    }

    pub(super) fn zone_remedy(self) -> &'static str {
        match self {
            Self::Weather => "give it with --met-timezone, such as UTC or +09:00",
            Self::Soundings => "give it with --sonde-timezone, such as UTC or +09:00",
            Self::Delays => "write the times as 2020-06-25T00:10:00Z",
        }
    }

    pub(super) fn order_remedy(self) -> &'static str {
        match self {
            Self::Delays => self.zone_remedy(),
            _ => "give the order with --date-order dmy, mdy or ymd",
        }
    }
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
    pub(super) utc_offset_s: Option<i32>,
    pub(super) date_order: Option<DateOrder>,
}

impl TableOptions {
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
                    (
                        column,
                        Some(
                            unit_named(unit)
                                .filter(|unit| unit.dimension == dimension)
                                .ok_or_else(unknown)?,
                        ),
                    )
                }
                _ => (column, None),
            };
            self.columns.push(NamedColumn { role, column: column.trim().to_owned(), unit });
        }
        Ok(self)
    }

    /// Sets the zone of times that state none: `UTC`, `JST` or an offset such as `+09:00`.
    pub fn with_time_zone(self, zone: &str) -> Result<Self, String> {
        let offset_s = offset_s(&zone.trim().to_lowercase())
            .ok_or_else(|| format!("`{zone}` is not UTC, JST or a fixed offset such as +01:00 or -0700"))?;
        Ok(Self { utc_offset_s: Some(offset_s), ..self })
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
