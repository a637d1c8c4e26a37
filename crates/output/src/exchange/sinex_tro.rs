//! SINEX_TRO 2.00 (Pacione and Douša), in the layout of CODE's and GOP's files.

use zenwet_core::series::{Row, Site};
use zenwet_core::solution::{Slant, StationDay, Summary};
use zenwet_core::time::{Date, UtcTime};

use super::{antenna_name, domes_number, main_met_source, met_source_name, site_code};
use crate::text::{field, number_field};

const MISSING: &str = "-999";
/// The unit of a value in millimetres, as a multiple of the format's metres.
const MM: &str = "1e+03";
const SITE_COLUMNS: &str = "*STATION__ PT SOLN T __DATA_START__ __DATA_END____";

/// One column of a solution block.
struct TroField<T> {
    name: &'static str,
    unit: &'static str,
    width: usize,
    value: Value<T>,
}

enum Value<T> {
    Number { decimals: usize, of: fn(&T) -> Option<f64> },
    Text(fn(&T) -> String),
}

const fn number<T>(
    name: &'static str,
    unit: &'static str,
    (width, decimals): (usize, usize),
    of: fn(&T) -> Option<f64>,
) -> TroField<T> {
    TroField { name, unit, width, value: Value::Number { decimals, of } }
}

/// The first six are those of the IGS's files, in their order, which some readers take for granted.
const ZENITH: [TroField<Row>; 14] = [
    number("TROTOT", MM, (6, 1), |row| row.ztd_mm),
    number("STDDEV", MM, (6, 1), |row| row.ztd_sigma_mm),
    number("TGNTOT", MM, (7, 3), |row| row.gradient_north_mm),
    number("STDDEV", MM, (6, 3), |row| row.gradient_north_sigma_mm),
    number("TGETOT", MM, (7, 3), |row| row.gradient_east_mm),
    number("STDDEV", MM, (6, 3), |row| row.gradient_east_sigma_mm),
    number("TRODRY", MM, (6, 1), |row| row.zhd_mm),
    number("TROWET", MM, (6, 1), |row| row.zwd_mm),
    number("IWV", "1", (6, 2), |row| row.pwv_mm),
    number("STDDEV", "1", (6, 2), |row| row.pwv_sigma_mm),
    number("PRESS", "1", (7, 2), |row| row.pressure_hpa),
    number("TEMDRY", "1", (6, 1), |row| row.temperature_k),
    number("WMTEMP", "1", (6, 1), |row| row.tm_k),
    number("NSAT", "1", (4, 0), |row| row.satellites.map(f64::from)),
];

const SLANT: [TroField<Slant>; 12] = [
    number("SLTTOT", MM, (8, 1), |slant| Some(slant.total_mm)),
    number("STDDEV", MM, (6, 1), |slant| Some(slant.total_sigma_mm)),
    number("SLTDRY", MM, (8, 1), |slant| Some(slant.hydrostatic_mm)),
    number("SLTWET", MM, (7, 1), |slant| Some(slant.wet_mm)),
    number("SLTGRD", MM, (7, 1), |slant| Some(slant.gradient_mm)),
    number("SATRES", MM, (6, 1), |slant| Some(slant.residual_mm)),
    TroField { name: "SAT", unit: "1", width: 4, value: Value::Text(|slant| slant.satellite.to_string()) },
    number("SATELE", "1", (7, 3), |slant| Some(slant.elevation_deg)),
    number("SATAZI", "1", (7, 3), |slant| Some(slant.azimuth_deg)),
    number("FACDRY", "1", (9, 6), |slant| Some(slant.hydrostatic_factor)),
    number("FACWET", "1", (9, 6), |slant| Some(slant.wet_factor)),
    number("FACGRD", "1", (10, 6), |slant| Some(slant.gradient_factor)),
];

pub fn render(day: &StationDay, site: Site, date: Date, created: UtcTime, agency: &str) -> String {
    let rows: Vec<_> = day.series.rows.iter().filter(|row| row.ztd_mm.is_some()).collect();
    let [start, end] =
        [rows.first(), rows.last()].map(|row| row.map_or(UtcTime::start_of(date), |row| row.time));
    let span = format!("{} {}", epoch(start), epoch(end));
    let code = site_code(&day.summary.station, 9);

    let mut text = format!("%=TRO 2.00 {agency} {} {agency} {span} P {}\n", epoch(created), &code[..4]);
    text += &file_reference(&day.summary);
    let mut description = description(day);
    description.extend(declaration("TROPO", &ZENITH));
    if !day.slants.is_empty() {
        description
            .push(keyword("SLANT SAMPLING INTERVAL", format!("{:.0}", day.summary.settings.sampling_s)));
        description.extend(declaration("SLANT", &SLANT));
    }
    let heading = "*_________KEYWORD_____________ __VALUE(S)_______________________________________";
    text += &block("TROP/DESCRIPTION", heading, description);
    text += &site_blocks(&day.summary, site, &code, &span, agency);
    text += &solution("TROP/SOLUTION", &code, &ZENITH, rows.iter().map(|&row| (row.time, row)));
    if !day.slants.is_empty() {
        text +=
            &solution("SLANT/SOLUTION", &code, &SLANT, day.slants.iter().map(|slant| (slant.time, slant)));
    }
    text + "%=ENDTRO\n"
}

impl<T> TroField<T> {
    fn print(&self, record: &T) -> String {
        match self.value {
            Value::Number { decimals, of } => number_field(of(record), self.width, decimals, MISSING),
            Value::Text(of) => format!("{:>1$}", of(record), self.width),
        }
    }
}

fn epoch(time: UtcTime) -> String {
    let time = time.plus_seconds(0.5);
    let (year, day) = time.date().year_day();
    format!("{year:04}:{day:03}:{:05}", time.second_of_day() as u32)
}

fn block(name: &str, heading: &str, lines: impl IntoIterator<Item = String>) -> String {
    let body: String = lines.into_iter().map(|line| format!(" {}\n", line.trim_end())).collect();
    format!("*{}\n+{name}\n{heading}\n{body}-{name}\n", "-".repeat(79))
}

fn keyword(name: &str, value: impl AsRef<str>) -> String {
    let value = value.as_ref();
    format!("{name:29} {}", field(value, value.len()))
}

fn file_reference(summary: &Summary) -> String {
    let products = if summary.network.is_some() { "products" } else { "orbits and clocks" };
    let method = match &summary.network {
        Some(network) => format!("Network solution with a core of {} stations", network.core.len()),
        None => "Single-station precise point positioning".into(),
    };
    let lines = [
        ("DESCRIPTION", &*method),
        ("OUTPUT", "Zenith delay, gradients and integrated water vapour"),
        ("SOFTWARE", &summary.software),
        ("INPUT", &format!("GNSS observations; {products} by {}", summary.centre)),
        ("VERSION NUMBER", "001"),
    ];
    let heading = "*INFO_TYPE_________ INFO________________________________________________________";
    let reference =
        block("FILE/REFERENCE", heading, lines.map(|(key, text)| format!("{key:18} {}", field(text, 60))));
    // The rows have no place for flags.
    let warnings = summary.warnings.iter().map(|warning| field(&format!("* Warning: {}", warning.code), 80));
    warnings.fold(reference, |text, line| text + line.trim_end() + "\n")
}

fn description(day: &StationDay) -> Vec<String> {
    let settings = &day.summary.settings;
    let [k1, k2, k3] = settings.refractivity;
    let is_piecewise = settings.knot_spacing_s.is_some();
    let mut lines = vec![
        keyword("TROPO SAMPLING INTERVAL", format!("{:.0}", settings.interval_s)),
        keyword("DATA SAMPLING INTERVAL", format!("{:.0}", settings.sampling_s)),
        keyword("GNSS SYSTEMS", &settings.systems),
        keyword("TIME SYSTEM", "UTC"),
        keyword(
            "TROPO MODELING METHOD",
            if is_piecewise { "PIECEWISE LINEAR" } else { "KALMAN FILTER AND SMOOTHER" },
        ),
        keyword("OCEAN TIDE LOADING MODEL", if settings.ocean_loading { "APPLIED" } else { "NOT APPLIED" }),
        keyword("ATMOSPH TIDE LOADING MODEL", "NOT APPLIED"),
        keyword("ELEVATION CUTOFF ANGLE", settings.cutoff_deg.to_string()),
        keyword("TROPO MAPPING FUNCTION", settings.mapping.to_uppercase()),
        keyword("REFRACTIVITY COEFFICIENTS", format!("{k1:.3} {k2:.3} {k3:.1}")),
        keyword("SOURCE OF MET/DATA", met_source_name(main_met_source(&day.series))),
    ];
    if day.series.rows.iter().any(|row| row.gradient_north_mm.is_some()) {
        lines.push(keyword("GRADS MAPPING FUNCTION", "CHEN-HERRING"));
    }
    lines
}

/// The three lines that name a solution block's columns.
fn declaration<T>(kind: &str, columns: &[TroField<T>]) -> [String; 3] {
    let line = |what: &str, item: fn(&TroField<T>) -> String| {
        let items: Vec<_> = columns.iter().map(|column| format!("{:>6}", item(column))).collect();
        keyword(&format!("{kind} PARAMETER {what}"), items.join(" "))
    };
    [
        line("NAMES", |column| column.name.into()),
        line("UNITS", |column| column.unit.into()),
        line("WIDTH", |column| column.width.to_string()),
    ]
}

fn site_blocks(summary: &Summary, site: Site, code: &str, span: &str, agency: &str) -> String {
    let identity = format!(
        "{code}  A {} P {} {:10.6} {:10.6} {:9.3} {:9.3}",
        domes_number(summary).unwrap_or("---------"),
        field(&summary.marker_name, 22),
        site.longitude_deg.rem_euclid(360.0),
        site.latitude_deg,
        site.ellipsoidal_height_m,
        site.sea_level_height_m,
    );
    let heading =
        "*STATION__ PT __DOMES__ T _STATION_DESCRIPTION__ _LONGITUDE _LATITUDE_ _HGT_ELI_ _HGT_MSL_";
    let dated = |name: &str, columns: &str, values: String| {
        block(name, &format!("{SITE_COLUMNS} {columns}"), [format!("{code}  A    1 P {span} {values}")])
    };
    let unknown = |width| "-".repeat(width);
    let [x, y, z] = summary.marker_xyz_m;
    let [east, north, up] = summary.eccentricity_enu_m;
    [
        block("SITE/ID", heading, [identity]),
        dated(
            "SITE/RECEIVER",
            "DESCRIPTION_________ S/N_________________ FIRMW______",
            format!("{} {} {}", field(&summary.receiver, 20), unknown(20), unknown(11)),
        ),
        dated(
            "SITE/ANTENNA",
            "DESCRIPTION_________ S/N_________________ PCV_MODEL_",
            format!("{} {} {}", field(&antenna_name(summary), 20), unknown(20), unknown(10)),
        ),
        dated(
            "SITE/COORDINATES",
            "__STA_X_____ __STA_Y_____ __STA_Z_____ SYSTEM REMRK",
            format!("{x:12.3} {y:12.3} {z:12.3} {} {agency:>5}", site_code(&summary.frame, 6)),
        ),
        dated(
            "SITE/ECCENTRICITY",
            "AXE UP______ NORTH___ EAST____",
            format!("UNE {up:8.4} {north:8.4} {east:8.4}"),
        ),
    ]
    .concat()
}

fn solution<'a, T: 'a>(
    name: &str,
    code: &str,
    columns: &[TroField<T>],
    records: impl Iterator<Item = (UtcTime, &'a T)>,
) -> String {
    let names: String = columns.iter().map(|column| format!(" {:>1$}", column.name, column.width)).collect();
    let lines = records.map(|(time, record)| {
        columns
            .iter()
            .fold(format!("{code} {}", epoch(time)), |line, column| line + " " + &column.print(record))
    });
    block(name, &format!("*STATION__ ____EPOCH_____{names}"), lines)
}
