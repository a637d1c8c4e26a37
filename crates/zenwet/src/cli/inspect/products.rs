//! What precise products hold.

use std::collections::{BTreeMap, BTreeSet};

use zenwet_core::diagnostic::listed;
use zenwet_core::grids::{Lattice, WeatherModelFile};
use zenwet_core::observations::median_spacing_s;
use zenwet_core::products::{Clocks, Table};
use zenwet_core::satellite::Satellite;
use zenwet_core::signal::Quantity;
use zenwet_core::time::Date;
use zenwet_ingest::products::{self, AntennaCatalogue, LoadingCatalogue};
use zenwet_ingest::{Result, Source, grids};

use super::{Description, counted, first_few};

pub(super) fn navigation(_: &Source, description: &mut Description) -> Result<()> {
    description.add("use", "none: precise orbits and clocks take its place");
    Ok(())
}

pub(super) fn orbits(source: &Source, description: &mut Description) -> Result<()> {
    let orbits = description.take(products::read_orbits(source)?);
    description.add("frame", &orbits.frame);
    add_origin(&orbits.clocks, description);
    add_table(&orbits.positions_m, description);
    let (clocks, advice) = match orbits.clocks.offsets_s.values.len() {
        0 => ("none".to_owned(), "it needs the same centre's clock file"),
        count => (
            format!("for {}", counted(count, "satellite")),
            "the same centre's clock file gives finer clocks",
        ),
    };
    description.add("clocks", clocks);
    description.add("use", format_args!("--products, with an ANTEX file; {advice}"));
    Ok(())
}

pub(super) fn clocks(source: &Source, description: &mut Description) -> Result<()> {
    let clocks = description.take(products::read_clocks(source)?);
    add_origin(&clocks, description);
    add_table(&clocks.offsets_s, description);
    if !clocks.wide_lane_biases_cycles.is_empty() {
        description.add(
            "biases",
            format_args!("wide-lane, for {}", by_system(clocks.wide_lane_biases_cycles.keys())),
        );
    }
    description.add("use", "--products, with the same centre's orbits");
    Ok(())
}

pub(super) fn attitude(source: &Source, description: &mut Description) -> Result<()> {
    let attitudes = description.take(products::read_attitudes(source)?);
    add_table(&attitudes, description);
    description.add("use", "--products, with the same centre's orbits and clocks");
    Ok(())
}

pub(super) fn biases(source: &Source, description: &mut Description) -> Result<()> {
    let biases = description.take(products::read_biases(source)?);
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
    description.add("use", "--products; phase biases serve only with the same centre's clocks");
    Ok(())
}

pub(super) fn pole(source: &Source, description: &mut Description) -> Result<()> {
    let samples = description.take(products::read_pole(source)?);
    description.add_span(
        samples.iter().map(|sample| Date::from_mjd(sample.mjd as i32)),
        "pole position",
        None,
    );
    description.add("use", "--products, for the pole tide");
    Ok(())
}

pub(super) fn antennas(source: &Source, description: &mut Description) -> Result<()> {
    let catalogue = description.take(AntennaCatalogue::read(source)?);
    for name in catalogue.receiver_names() {
        catalogue.receiver(name)?;
    }
    description.add("model", catalogue.model().unwrap_or_default());
    description.add("satellites", counted(catalogue.satellite_count(), "antenna"));
    description.add("receivers", first_few(catalogue.receiver_names()));
    description.add("use", "--products, with orbits made for this model");
    Ok(())
}

pub(super) fn loading(source: &Source, description: &mut Description) -> Result<()> {
    let records = description.take(LoadingCatalogue::read(source)?).records()?;
    description.add("sites", first_few(records.iter().map(|record| &record.name)));
    description.add(
        "no place",
        first_few(records.iter().filter(|record| record.place.is_none()).map(|record| &record.name)),
    );
    description.add("use", "--products; a record is matched by its `lon/lat:` line, not by its name");
    Ok(())
}

pub(super) fn ocean_tides(source: &Source, description: &mut Description) -> Result<()> {
    let tides = description.take(grids::read_ocean_tides(source)?);
    description.add("model", format_args!("FES2004, {}", counted(tides.waves.len(), "wave")));
    description.add("use", "--products, for ocean loading at sites without a BLQ record");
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
    description.add("use", format_args!("--products, {purpose}"));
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
