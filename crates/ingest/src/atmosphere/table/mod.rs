//! Delimited text as loggers, services and spreadsheets write it.

mod cell;
mod columns;
mod delay_label;
mod label;
mod last_row;
mod layout;
mod lines;
mod local_times;
mod options;
mod role;
mod time_text;
mod times;
mod unit;
mod words;
mod zone;

pub(crate) use cell::{cell, cells, decimal};
pub(crate) use columns::{Column, Columns};
pub(crate) use delay_label::may_name_delays;
pub(crate) use label::Label;
pub(crate) use layout::Table;
pub(crate) use options::Purpose;
pub use options::TableOptions;
pub(crate) use role::Role;
pub(crate) use time_text::time_with_month_name;
pub(crate) use times::Clock;
pub(crate) use unit::{Dimension, Unit};
