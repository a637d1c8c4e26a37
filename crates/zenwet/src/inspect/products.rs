//! What precise products hold.

use std::collections::{BTreeMap, BTreeSet};

use zenwet_core::diagnostic::listed;
use zenwet_core::grids::{Lattice, WeatherModelFile};
use zenwet_core::observations::median_spacing_s;
use zenwet_core::products::{Clocks, Table};
use zenwet_core::satellite::Satellite;
use zenwet_core::signal::Quantity;
use zenwet_core::time::Date;
use zenwet_ingest::navigation::{self, Navigation};
use zenwet_ingest::products::{self, AntennaCatalogue, Coverage, LoadingCatalogue, Part};
use zenwet_ingest::{Kind, Result, Source, grids};

use super::description::{Description, counted, first_few};

pub(super) fn navigation(source: &Source, description: &mut Description) -> Result<()> {
    let Navigation { version, ephemerides, other_messages } = description.take(navigation::read(source)?);
    description.add("format", format_args!("RINEX {version:.2}"));
    description.add_span(ephemerides.iter().map(|clock| clock.time), "orbit message", None);
    description.add("satellites", by_system(ephemerides.iter().map(|clock| &clock.satellite)));
    if other_messages > 0 {
        description
            .add("others", format_args!("{} of other systems or kinds", counted(other_messages, "message")));
    }
    description.add(
        "use",
        "none for a lone station; with `zenwet process --network`, its clocks serve where precise orbits have none",
    );
    Ok(())
}

/// Describes each of the products that are joined in a file, or says why it is of no use.
fn each_part(
    source: &Source,
    kind: Kind,
    description: &mut Description,
    describe: fn(Part, &Coverage, &mut Description) -> Result<()>,
) -> Result<()> {
    let parts = products::peek_joined(source, kind)?;
    let count = parts.len();
    for (index, coverage) in parts.into_iter().enumerate() {
        let coverage = coverage?;
        if count > 1 {
            let line = coverage.lines_before.unwrap_or(0) + 1;
            description.add("part", format_args!("{} of {count}, from line {line}", index + 1));
        }
        match &coverage.unfit {
            Some(why) => {
                description.add("centre", &coverage.centre);
                description.add("use", format_args!("none: {}", why.problem));
            }
            None => describe(Part::new(source, &coverage), &coverage, description)?,
        }
    }
    Ok(())
}

pub(super) fn orbits(source: &Source, description: &mut Description) -> Result<()> {
    each_part(source, Kind::Orbits, description, orbit_part)
}

fn orbit_part(part: Part, coverage: &Coverage, description: &mut Description) -> Result<()> {
    let orbits = description.take(products::read_orbits(part)?);
    description.add("frame", &orbits.frame);
    add_origin(&orbits.clocks, description);
    add_table(&orbits.positions_m, description);
    let (clocks, advice) = match orbits.clocks.offsets_s.values.len() {
        _ if coverage.has_broadcast_clocks => {
            ("broadcast ones".to_owned(), "it needs the same centre's clock file, or --network")
        }
        0 => ("none".to_owned(), "it needs the same centre's clock file, or --network and a navigation file"),
        count => (
            format!("for {}", counted(count, "satellite")),
            "the same centre's clock file gives finer clocks",
        ),
    };
    description.add("clocks", clocks);
    description.add("use", format_args!("`zenwet process --products`, with an ANTEX file; {advice}"));
    Ok(())
}

pub(super) fn clocks(source: &Source, description: &mut Description) -> Result<()> {
    each_part(source, Kind::Clocks, description, clock_part)
}

fn clock_part(part: Part, _: &Coverage, description: &mut Description) -> Result<()> {
    let clocks = description.take(products::read_clocks(part)?);
    add_origin(&clocks, description);
    add_table(&clocks.offsets_s, description);
    if !clocks.wide_lane_biases_cycles.is_empty() {
        description.add(
            "biases",
            format_args!("wide-lane, for {}", by_system(clocks.wide_lane_biases_cycles.keys())),
        );
    }
    description.add("use", "`zenwet process --products`, with the same centre's orbits");
    Ok(())
}

pub(super) fn attitude(source: &Source, description: &mut Description) -> Result<()> {
    each_part(source, Kind::Attitude, description, attitude_part)
}

fn attitude_part(part: Part, _: &Coverage, description: &mut Description) -> Result<()> {
    let attitudes = description.take(products::read_attitudes(part)?);
    add_table(&attitudes, description);
    description.add("use", "`zenwet process --products`, with the same centre's orbits and clocks");
    Ok(())
}

pub(super) fn biases(source: &Source, description: &mut Description) -> Result<()> {
    each_part(source, Kind::Biases, description, bias_part)
}

fn bias_part(part: Part, _: &Coverage, description: &mut Description) -> Result<()> {
    let biases = description.take(products::read_biases(part)?);
    description.add("centre", &biases.centre);
    let validities = || biases.records.iter().filter_map(|bias| bias.validity);
    if let Some((first, last)) =
        validities().map(|span| span.0).min().zip(validities().map(|span| span.1).max())
    {
        description.add("valid", format_args!("{first} to {last}"));
    }
    for (quantity, label) in [(Quantity::Code, "code"), (Quantity::Phase, "phase")] {
        let records = biases.records.iter().filter(|bias| bias.observable.quantity == quantity);
        description.add(label, by_system(records.map(|bias| &bias.satellite)));
    }
    let unknown: BTreeSet<_> =
        biases.records.iter().filter(|bias| bias.value_m.is_nan()).map(|bias| bias.satellite).collect();
    description.add("no value", first_few(unknown));
    description
        .add("use", "`zenwet process --products`; phase biases serve only with the same centre's clocks");
    Ok(())
}

pub(super) fn pole(source: &Source, description: &mut Description) -> Result<()> {
    let samples = description.take(products::read_pole(source)?);
    description.add_span(
        samples.iter().map(|sample| Date::from_mjd(sample.mjd as i32)),
        "pole position",
        None,
    );
    description.add("use", "`zenwet process --products`, for the pole tide");
    Ok(())
}

pub(super) fn antennas(source: &Source, description: &mut Description) -> Result<()> {
    let catalogue = description.take(AntennaCatalogue::read(source)?);
    for name in catalogue.receiver_names() {
        catalogue.receiver(name)?;
    }
    description.add("model", catalogue.model().unwrap_or_default());
    description.add("satellites", counted(catalogue.satellite_count(), "antenna"));
    let (types, units): (Vec<_>, Vec<_>) =
        catalogue.receiver_names().partition(|name| name.serial_number.is_empty());
    description.add("receivers", first_few(types));
    description.add("units", first_few(units.iter().map(|unit| format!("{unit} {}", unit.serial_number))));
    let company = match catalogue.satellite_count() {
        0 => "beside the IGS's antenna file",
        _ => "with orbits made for this model",
    };
    description.add("use", format_args!("`zenwet process --products`, {company}"));
    Ok(())
}

pub(super) fn loading(source: &Source, description: &mut Description) -> Result<()> {
    let catalogue = description.take(LoadingCatalogue::read(source)?);
    let records = catalogue.records()?;
    if catalogue.has_geocentre_motion() {
        description.add("CMC", "YES: the motion of the Earth's centre of mass will be taken out");
    }
    description.add("sites", first_few(records.iter().map(|record| &record.name)));
    description.add(
        "no place",
        first_few(records.iter().filter(|record| record.place.is_none()).map(|record| &record.name)),
    );
    description.add(
        "use",
        "`zenwet process --products`; a record is matched by its `lon/lat:` line, not by its name",
    );
    Ok(())
}

pub(super) fn ocean_tides(source: &Source, description: &mut Description) -> Result<()> {
    let tides = description.take(grids::read_ocean_tides(source)?);
    description.add("model", format_args!("FES2004, {}", counted(tides.waves.len(), "wave")));
    description.add("use", "`zenwet process --products`, for ocean loading at sites without a BLQ record");
    Ok(())
}

pub(super) fn weather_model(source: &Source, description: &mut Description) -> Result<()> {
    let nodes = |Lattice { corner_deg: [north, west], steps_deg: [down, across], rows, columns }| {
        format!("{rows} × {columns} nodes, {down}° × {across}° apart, from {north}° N, {west}° E")
    };
    let purpose = match description.take(grids::read_weather_model(source)?) {
        WeatherModelFile::Gridded { version, time, grid } => {
            description.add(version, format_args!("{time}, {}", nodes(grid.lattice)));
            "with the grid's heights and the epochs either side of the day"
        }
        WeatherModelFile::SiteWise { version, stations } => {
            description.add(version, first_few(stations.keys()));
            description.add_span(
                stations.values().flatten().map(|(time, _)| *time).collect::<BTreeSet<_>>(),
                "epoch",
                None,
            );
            "with the next day's file"
        }
        WeatherModelFile::Orography(grid) => {
            description.add("heights", nodes(grid.lattice));
            "with VMF grids of this spacing"
        }
        WeatherModelFile::Gpt3(grid) => {
            description.add("GPT3", nodes(grid.lattice));
            "as a climatology"
        }
    };
    description.add("use", format_args!("`zenwet process --products`, {purpose}"));
    Ok(())
}

fn add_origin(clocks: &Clocks, description: &mut Description) {
    description.add("centre", &clocks.centre);
    description.add("antennas", clocks.antenna_model.as_deref().unwrap_or_default());
}

fn add_table<T>(table: &Table<T>, description: &mut Description) {
    description.add_span(table.epochs.iter().copied(), "epoch", median_spacing_s(&table.epochs));
    description.add("satellites", by_system(table.values.keys()));
    let incomplete = table.values.iter().filter(|(_, column)| column.iter().any(Option::is_none));
    description.add("gaps", first_few(incomplete.map(|(satellite, _)| satellite)));
}

/// As in "32 GPS, 24 Galileo".
fn by_system<'a>(satellites: impl Iterator<Item = &'a Satellite>) -> String {
    let mut counts = BTreeMap::new();
    for satellite in satellites.collect::<BTreeSet<_>>() {
        *counts.entry(satellite.system()).or_insert(0) += 1;
    }
    listed(counts.iter().map(|(system, count)| format!("{count} {system}")))
}
