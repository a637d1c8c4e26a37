//! A netCDF file of `station` by `time`: the orthogonal multidimensional time series of CF 1.8 (appendix H.2.1).

mod contents;
mod days;

use std::io::{self, Seek, SeekFrom, Write};

use zenwet_core::series::Flag;
use zenwet_core::solution::FORMAT_VERSION;
use zenwet_core::time::{Date, UtcTime};

use super::day::DayRecord;
use super::row::PackedRow;
use super::{Mean, Merged, OnStation, Station};
use crate::exchange::UNIX_EPOCH;
use crate::exchange::netcdf::file::{Layout, NcValues, NcVariable};
use crate::exchange::netcdf::variables::{self, SOURCE, mask};
pub use contents::Contents;
use days::{DAY_NUMBERS, DAY_TEXTS};

const PLACE: &str = "latitude longitude altitude station_name";
/// These are there even without values, since every script looks for them.
const ALWAYS: [&str; 2] = ["ztd", "pwv"];
/// netCDF's own fill value for doubles, which no coordinate can equal.
const DOUBLE_FILL: f64 = 9.969_209_968_386_869e36;

/// Where a variable's values come from.
enum Content {
    /// The variable has them already.
    Own,
    Measured(usize),
    Count(fn(&PackedRow) -> i32),
    DayNumber(fn(&DayRecord) -> Option<f64>),
    DayText(fn(&DayRecord) -> &str, usize),
}

#[derive(Default)]
struct Definitions {
    dimensions: Vec<(String, usize)>,
    variables: Vec<(NcVariable, Vec<String>, Content)>,
}

pub struct Dataset {
    times: Vec<UtcTime>,
    dates: Vec<Date>,
    definitions: Definitions,
    layout: Layout,
}

impl Dataset {
    pub(super) fn new(stations: &[Station], contents: &Contents, mean: Option<Mean>) -> Result<Self, String> {
        let (times, dates) =
            (Vec::from_iter(contents.times.iter().copied()), Vec::from_iter(contents.dates.iter().copied()));
        let mut definitions = Definitions::default();
        definitions.add_stations(stations);
        definitions.add_times(&times, mean);
        definitions.add_rows(contents, mean);
        if !dates.is_empty() {
            definitions.add_days(&dates, contents);
        }
        let attributes = [
            ("Conventions", "CF-1.8".into()),
            ("featureType", "timeSeries".into()),
            ("title", "Zenith delay and precipitable water vapour".into()),
            ("source", SOURCE.into()),
            ("history", concat!("written by zenwet ", env!("CARGO_PKG_VERSION")).into()),
            ("format_version", FORMAT_VERSION.to_string()),
        ];
        let shapes = definitions
            .variables
            .iter()
            .map(|(variable, along, _)| (variable, along.iter().map(String::as_str).collect()));
        let layout = Layout::new(&attributes, &definitions.dimensions, shapes)?;
        Ok(Self { times, dates, definitions, layout })
    }

    pub fn length(&self) -> u64 {
        self.layout.offsets.last().copied().unwrap_or(0)
    }

    pub fn write(
        &self,
        merged: &mut Merged,
        file: &mut (impl Write + Seek),
        on_station: OnStation,
    ) -> io::Result<()> {
        let mut put = |offset: u64, bytes: &[u8]| {
            file.seek(SeekFrom::Start(offset)).and_then(|_| file.write_all(bytes))
        };
        let variables = || self.definitions.variables.iter().zip(&self.layout.offsets);
        // The last variable's padding belongs to the file too.
        put(self.length() - 1, &[0])?;
        put(0, &self.layout.header)?;
        variables().try_for_each(|((variable, ..), &offset)| put(offset, &variable.values.to_bytes()))?;
        merged.each_station(on_station, |index, rows, days| {
            let absent = PackedRow::absent(UNIX_EPOCH);
            let rows = on_axis(&self.times, rows, |row| row.time);
            let rows = || rows.iter().map(|row| row.unwrap_or(&absent));
            let days = on_axis(&self.dates, days, |day| day.date);
            for ((variable, _, content), offset) in variables() {
                let values = match *content {
                    Content::Own => continue,
                    Content::Measured(column) => {
                        NcValues::Floats(rows().map(|row| row.values[column]).collect())
                    }
                    Content::Count(of) => variable.values.like(rows().map(of)),
                    Content::DayNumber(of) => NcValues::Doubles(
                        days.iter().map(|day| day.and_then(of).unwrap_or(DOUBLE_FILL)).collect(),
                    ),
                    Content::DayText(of, bytes) => padded(days.iter().map(|day| day.map_or("", of)), bytes),
                };
                let bytes = values.to_bytes();
                put(offset + index as u64 * bytes.len() as u64, &bytes)?;
            }
            Ok(())
        })
    }
}

/// The item at each place of an axis, if there is one. Both are in order, and the axis has every item's key.
fn on_axis<'a, K: PartialEq, T>(axis: &[K], items: &'a [T], key: impl Fn(&T) -> K) -> Vec<Option<&'a T>> {
    let mut items = items.iter().peekable();
    axis.iter().map(|place| items.next_if(|item| key(item) == *place)).collect()
}

fn padded<'a>(texts: impl Iterator<Item = &'a str>, bytes: usize) -> NcValues {
    NcValues::Text(texts.map(|text| text.to_owned() + &"\0".repeat(bytes - text.len())).collect())
}

impl Definitions {
    fn add(&mut self, variable: NcVariable, along: &[&str], content: Content) {
        self.variables.push((variable, along.iter().map(|&name| name.into()).collect(), content));
    }

    fn add_text(&mut self, variable: NcVariable, along: &[&str], bytes: usize, content: Content) {
        let letters = format!("{}_strlen", variable.name);
        self.add(variable.text("_Encoding", "utf-8"), &[along, &[&letters]].concat(), content);
        self.dimensions.push((letters, bytes));
    }

    fn add_stations(&mut self, stations: &[Station]) {
        self.dimensions.push(("station".into(), stations.len()));
        let names = || stations.iter().map(|station| station.name.as_str());
        let bytes = names().map(str::len).max().unwrap_or(0).max(1);
        // CF does not let a variable of text have the name of its dimension.
        let name = NcVariable::new("station_name", "station name", padded(names(), bytes));
        self.add_text(name.text("cf_role", "timeseries_id"), &["station"], bytes, Content::Own);
        let sites = || stations.iter().map(|station| station.site);
        for variable in variables::place(|of| {
            NcValues::Doubles(sites().map(|site| site.map_or(DOUBLE_FILL, |site| of(&site.1))).collect())
        }) {
            self.add(
                variable.attribute("_FillValue", NcValues::Scalar(DOUBLE_FILL)),
                &["station"],
                Content::Own,
            );
        }
        let used = NcValues::Bytes(stations.iter().map(|station| station.has_soundings.into()).collect());
        let soundings =
            NcVariable::new("soundings_used", "whether soundings went into the water vapour", used)
                .attribute("flag_values", NcValues::Bytes(vec![0, 1]))
                .text("flag_meanings", "no yes");
        self.add(soundings, &["station"], Content::Own);
    }

    fn add_times(&mut self, times: &[UtcTime], mean: Option<Mean>) {
        self.dimensions.push(("time".into(), times.len()));
        let seconds = || times.iter().map(|time| time.seconds_since(UNIX_EPOCH));
        let time = variables::time("time", "time in UTC", seconds().collect()).text("axis", "T");
        let Some(mean) = mean else { return self.add(time, &["time"], Content::Own) };
        self.add(time.text("bounds", "time_bounds"), &["time"], Content::Own);
        self.dimensions.push(("bounds".into(), 2));
        let half_s = mean.period_s() as f64 / 2.0;
        let bounds =
            NcValues::Doubles(seconds().flat_map(|middle| [middle - half_s, middle + half_s]).collect());
        self.add(NcVariable::bare("time_bounds", bounds), &["time", "bounds"], Content::Own);
    }

    fn add_rows(&mut self, contents: &Contents, mean: Option<Mean>) {
        let mut add = |variable: NcVariable, content| {
            self.add(variable.text("coordinates", &format!("time {PLACE}")), &["station", "time"], content);
        };
        let is_kept = |column: usize, name: &str| contents.has_values[column] || ALWAYS.contains(&name);
        for (column, variable) in variables::measured(is_kept) {
            let variable =
                if mean.is_some() { variable.text("cell_methods", "time: mean") } else { variable };
            add(variable, Content::Measured(column));
        }
        if let Some(most) = contents.most_satellites {
            add(variables::satellites(NcValues::holding(most)), Content::Count(|row| row.satellites));
        }
        if contents.has_met_source {
            add(variables::met_source(NcValues::Bytes(Vec::new())), Content::Count(|row| row.met_source));
        }
        add(variables::flag(NcValues::holding(mask(Flag::ALL))), Content::Count(|row| row.flags));
        if mean.is_some() {
            let samples = NcVariable::new("samples", "rows behind the mean", NcValues::Integers(Vec::new()));
            add(samples.text("units", "1"), Content::Count(|row| row.samples));
        }
    }

    fn add_days(&mut self, dates: &[Date], contents: &Contents) {
        self.dimensions.push(("day".into(), dates.len()));
        let seconds = dates.iter().map(|&date| UtcTime::start_of(date).seconds_since(UNIX_EPOCH)).collect();
        self.add(variables::time("day", "start of the UTC day", seconds), &["day"], Content::Own);
        for number in DAY_NUMBERS {
            let variable = NcVariable::new(number.name, number.long_name, NcValues::Doubles(Vec::new()))
                .attribute("_FillValue", NcValues::Scalar(DOUBLE_FILL))
                .text("units", number.units)
                .text("coordinates", &format!("day {PLACE}"));
            self.add(variable, &["station", "day"], Content::DayNumber(number.of));
        }
        for (text, bytes) in DAY_TEXTS.into_iter().zip(contents.text_bytes.map(|bytes| bytes.max(1))) {
            let variable = NcVariable::new(text.name, text.long_name, NcValues::Text(String::new()));
            self.add_text(variable, &["station", "day"], bytes, Content::DayText(text.of, bytes));
        }
    }
}
