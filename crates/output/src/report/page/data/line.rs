//! One line's numbers for the page's script.

use serde::Serialize;
use zenwet_core::series::{Flag, Row, Series};
use zenwet_core::time::UtcTime;
use zenwet_vapour::comparison::Pair;

use super::column::{column, times};
use crate::exchange::netcdf::variables::mask;
use crate::report::allowance::{Allowance, Periods};
use crate::report::climate::{Cycle, Moments, Month, cycles, months, sound_values};
use crate::report::coordinates::DailyPosition;
use crate::report::draw::bounds;

/// Columns along time, by name.
#[derive(Serialize)]
pub struct Table {
    /// The length of the periods, if the values are means.
    period: Option<i64>,
    time: String,
    columns: std::collections::BTreeMap<&'static str, String>,
}

#[derive(Serialize)]
pub struct LineData {
    /// The usual spacing of the rows, in seconds.
    step: f64,
    rows: Table,
    differences: Table,
    positions: Table,
    months: Table,
    cycles: Vec<CycleData>,
}

#[derive(Serialize)]
struct CycleData {
    season: Option<&'static str>,
    days: u32,
    mean: String,
    /// The standard error of the mean.
    error: String,
}

impl Table {
    pub fn new<T>(periods: &Periods<T>) -> Self {
        let time = times(periods.groups.iter().map(|(time, _)| *time));
        Self { period: periods.period_s, time, columns: Default::default() }
    }

    fn with<T>(
        mut self,
        name: &'static str,
        decimals: u8,
        periods: &Periods<T>,
        of: impl Fn(&[T]) -> Option<f64>,
    ) -> Self {
        let text = column(decimals, periods.groups.iter().map(|(_, group)| of(group)));
        self.columns.extend((!text.is_empty()).then_some((name, text)));
        self
    }

    pub fn with_mean<T>(
        self,
        name: &'static str,
        decimals: u8,
        periods: &Periods<T>,
        of: impl Fn(&T) -> Option<f64>,
    ) -> Self {
        self.with(name, decimals, periods, |group| Moments::of(group.iter().filter_map(&of)).mean())
    }
}

impl LineData {
    pub fn new(
        series: &Series,
        step_s: f64,
        days: &[DailyPosition],
        pairs: &[Pair],
        allowance: Allowance,
    ) -> Self {
        let pairs = Periods::of(pairs, |pair| pair.time, allowance.pairs);
        let days =
            Periods::of(days, |day| UtcTime::start_of(day.date).plus_seconds(43_200.0), allowance.days);
        let axes = ["east", "north", "up"].into_iter().enumerate();
        let values = sound_values(series);
        let longitude_deg = series.site.map_or(0.0, |site| site.longitude_deg);
        Self {
            step: step_s,
            rows: rows(series, allowance.points),
            differences: Table::new(&pairs)
                .with_mean("difference", 2, &pairs, |pair| Some(pair.gnss_mm - pair.other_mm)),
            positions: axes.fold(Table::new(&days), |table, (axis, name)| {
                table.with_mean(name, 1, &days, |day| Some(day.offset_mm[axis]))
            }),
            months: month_table(&months(&values, step_s)),
            cycles: cycles(&values, longitude_deg).iter().map(CycleData::new).collect(),
        }
    }
}

fn rows(series: &Series, most: usize) -> Table {
    let rows: Vec<&Row> = series.rows.iter().filter(|row| row.pwv_mm.or(row.ztd_mm).is_some()).collect();
    let periods = &Periods::of(&rows, |row| row.time, most);
    // Means differ more from one to the next, and would take more letters.
    let decimals = if periods.period_s.is_some() { 1 } else { 2 };
    let flags =
        |rows: &[&Row]| rows.iter().fold(0, |bits, row| bits | mask(&row.flags)) & !mask(&[Flag::NoData]);
    let table = Table::new(periods)
        .with_mean("pwv", decimals, periods, |row| row.pwv_mm)
        .with_mean("pwvSigma", decimals, periods, |row| row.pwv_sigma_mm)
        .with_mean("ztd", 1, periods, |row| row.ztd_mm)
        .with_mean("ztdSigma", 1, periods, |row| row.ztd_sigma_mm)
        .with_mean("north", 2, periods, |row| row.gradient_north_mm)
        .with_mean("east", 2, periods, |row| row.gradient_east_mm)
        .with_mean("pressure", 1, periods, |row| row.pressure_hpa)
        .with("source", 0, periods, |rows| {
            rows.iter().filter_map(|row| row.met_source).max().map(|source| (source as u8).into())
        })
        .with("flags", 0, periods, |rows| Some(flags(rows).into()));
    if periods.period_s.is_none() {
        return table;
    }
    let extreme = |rows: &[&Row], end: usize| {
        let values = || rows.iter().filter_map(|row| row.pwv_mm);
        values().next().map(|_| bounds(values())[end])
    };
    table
        .with("lowest", 1, periods, |rows| extreme(rows, 0))
        .with("highest", 1, periods, |rows| extreme(rows, 1))
}

fn month_table(months: &[Month]) -> Table {
    let months = &Periods::of(months, |month| UtcTime::start_of(month.first_day), usize::MAX);
    Table::new(months)
        .with_mean("mean", 1, months, |month| month.pwv_mm.mean())
        .with_mean("deviation", 1, months, |month| month.pwv_mm.standard_deviation())
        .with_mean("lowest", 1, months, |month| Some(month.extremes_mm[0]))
        .with_mean("highest", 1, months, |month| Some(month.extremes_mm[1]))
        .with_mean("coverage", 0, months, |month| Some(100.0 * month.coverage))
}

impl CycleData {
    fn new(Cycle { season, hours_mm }: &Cycle) -> Self {
        let error = |hour: Moments| Some(hour.standard_deviation()? / f64::from(hour.count).sqrt());
        Self {
            season: *season,
            days: hours_mm.iter().map(|hour| hour.count).min().unwrap_or(0),
            mean: column(2, hours_mm.map(Moments::mean)),
            error: column(2, hours_mm.map(|hour| error(hour).filter(|_| season.is_none()))),
        }
    }
}
