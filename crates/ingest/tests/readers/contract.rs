//! What each reader promises of anything it accepts. The fuzz targets share this file.

use zenwet_core::antenna::Calibration;
use zenwet_core::frames::Geodetic;
use zenwet_core::grids::{Grid, WeatherModelFile};
use zenwet_core::observations::Observations;
use zenwet_core::products::Table;
use zenwet_core::time::GpsTime;
use zenwet_ingest::{
    Kind, Loaded, Result, Source, atmosphere, delays, fields, grids, navigation, observations, products,
};

/// Reads all of a file with the reader for its kind, and panics if the result breaks a promise.
pub fn any_file(source: &Source) -> Result<()> {
    let kind = source.kind()?;
    let coverage = products::peek(source, kind);
    assert!(products::peek_joined(source, kind).map_or(true, |parts| !parts.is_empty()));
    match kind {
        Kind::Observations => {
            let Loaded { value: read, diagnostics, .. } = observations::read(source, &|_, _| true)?;
            check_observations(&read);
            assert!(!read.epochs.is_empty());
            if diagnostics.iter().all(|diagnostic| diagnostic.code != observations::DAMAGED) {
                assert!(read.epochs.contains(&observations::peek(source).unwrap().first_epoch));
            }
            check_observations(&observations::join(vec![read.clone(), read], None));
        }
        Kind::Orbits => {
            let Loaded { value: orbits, diagnostics, .. } = products::read_orbits(source)?;
            let by_columns = products::read_neighbouring_orbits(source).unwrap();
            assert!(by_columns.value.positions_m.values == orbits.positions_m.values);
            assert!(by_columns.value.clocks.offsets_s.values == orbits.clocks.offsets_s.values);
            assert_eq!(by_columns.diagnostics, diagnostics);
            check_table(&orbits.positions_m, |position_m| (1e7..1e8).contains(&position_m.norm()));
            check_table(&orbits.clocks.offsets_s, |offset_s| offset_s.abs() < 1.0);
        }
        Kind::Clocks => {
            check_table(&products::read_clocks(source)?.value.offsets_s, |offset_s| offset_s.abs() < 1.0)
        }
        Kind::Attitude => {
            let is_unit =
                |parts: &[f64; 4]| (parts.iter().map(|part| part * part).sum::<f64>() - 1.0).abs() < 1e-12;
            check_table(&products::read_attitudes(source)?.value, is_unit);
        }
        Kind::Biases => assert!(
            products::read_biases(source)?.value.records.iter().all(|bias| !bias.value_m.is_infinite())
        ),
        Kind::Pole => assert!(products::read_pole(source)?.value.is_sorted_by(|a, b| a.mjd < b.mjd)),
        Kind::Antennas => antennas(source)?,
        Kind::Loading => {
            let catalogue = products::LoadingCatalogue::read(source)?.value;
            let nearest = catalogue.nearest(&Geodetic::from_degrees(0.0, 0.0, 0.0))?;
            assert!(nearest.is_none_or(|(_, distance_m)| distance_m < 2.1e7));
            assert!(!catalogue.records()?.is_empty());
        }
        Kind::Weather => {
            for record in atmosphere::read_weather(source, &in_utc())?.value {
                let values = record
                    .samples
                    .iter()
                    .flat_map(|sample| [sample.pressure_hpa, sample.temperature_k, sample.humidity_percent]);
                assert!(!record.samples.is_empty() && are_finite(values));
            }
        }
        Kind::Soundings => {
            let soundings = atmosphere::read_soundings(source, &in_utc())?.value;
            let levels = soundings.iter().flat_map(|sounding| &sounding.levels);
            assert!(are_finite(levels.flat_map(|level| [
                Some(level.pressure_hpa),
                level.height_m,
                level.temperature_k,
                level.vapour_pressure_hpa
            ])));
        }
        Kind::Delays => {
            let records = delays::read_delays(source)?.value;
            let rows = records.iter().flat_map(|record| &record.rows);
            assert!(are_finite(rows.flat_map(|row| [
                row.ztd_mm,
                row.ztd_sigma_mm,
                row.zhd_mm,
                row.pwv_mm,
                row.gradient_north_mm,
                row.gradient_east_mm
            ])));
        }
        Kind::WeatherModel => match grids::read_weather_model(source)?.value {
            WeatherModelFile::Gridded { grid, .. } => check_grid(&grid),
            WeatherModelFile::Orography(grid) => check_grid(&grid),
            WeatherModelFile::Gpt3(grid) => check_grid(&grid),
            WeatherModelFile::SiteWise { stations, .. } => {
                assert!(stations.values().all(|rows| !rows.is_empty()))
            }
        },
        Kind::ModelFields => model_fields(source)?,
        Kind::OceanTides => {
            let waves = grids::read_ocean_tides(source)?.value.waves;
            assert!(waves.iter().flatten().flatten().all(|value| value.is_finite()));
        }
        Kind::Navigation => assert!(navigation::read(source)?.value.version.is_finite()),
        Kind::Own(_) | Kind::WebPage | Kind::Empty | Kind::Unknown => {
            return Err(kind.mismatch(source.path(), "a file that can be read"));
        }
    }
    coverage.map(drop)
}

pub fn check_observations(observations: &Observations) {
    let ascends = |indices: &[u32], limit: usize| {
        indices.is_sorted_by(|a, b| a < b) && indices.last().is_none_or(|&last| (last as usize) < limit)
    };
    assert!(observations.epochs.is_sorted_by(|a, b| a < b));
    assert!(observations.antenna_changes.is_sorted_by(|a, b| a.0 < b.0));
    assert!(observations.tracks.is_sorted_by(|a, b| a.satellite < b.satellite));
    for track in &observations.tracks {
        assert!(ascends(&track.epochs, observations.epochs.len()) && !track.columns.is_empty());
        for column in &track.columns {
            assert_eq!(column.values.len(), track.epochs.len());
            assert!(ascends(&column.lock_losses, column.values.len()));
            assert!(column.values.iter().any(|value| !value.is_nan()));
            assert!(
                column.values.iter().all(|&value| value.is_nan() || (value != 0.0 && value.abs() < 1e10))
            );
        }
    }
}

fn model_fields(source: &Source) -> Result<()> {
    let sets = fields::open_fields(source, &atmosphere::ALL_TIME)?.value;
    assert!(!sets.is_empty());
    for set in sets {
        assert!(!set.fields.is_empty() && set.fields.is_sorted_by(|a, b| a < b));
        assert!(set.epochs.is_sorted_by(|a, b| a.time < b.time));
        let [row, column] =
            [&set.mesh.latitudes_deg, &set.mesh.longitudes_deg].map(|axis| axis.len() as u32 - 1);
        let nodes = [fields::Node { row: 0, column: 0 }, fields::Node { row, column }];
        let times: Vec<_> = set.epochs.iter().take(3).map(|epoch| epoch.time).collect();
        let values = set.read(&nodes, &times)?;
        for (node, time) in nodes.iter().flat_map(|node| times.iter().map(move |time| (*node, *time))) {
            let found = values.at(node, time).unwrap();
            assert!(found.len() == set.fields.len() && found.iter().all(|value| !value.is_infinite()));
        }
    }
    Ok(())
}

fn in_utc() -> atmosphere::TableOptions {
    atmosphere::TableOptions::default().with_time_zone("UTC").unwrap()
}

fn are_finite(values: impl Iterator<Item = Option<f64>>) -> bool {
    values.flatten().all(f64::is_finite)
}

fn check_grid<T>(grid: &Grid<T>) {
    assert_eq!(grid.values.len(), grid.lattice.rows * grid.lattice.columns);
    let nodes = grid.lattice.surrounding([36.0, 140.0]).unwrap_or_default();
    assert!(nodes.iter().all(|(index, _)| *index < grid.values.len()));
}

fn check_table<T>(table: &Table<T>, is_sound: impl Fn(&T) -> bool) {
    assert!(table.epochs.is_sorted_by(|a, b| a < b));
    for column in table.values.values() {
        assert_eq!(column.len(), table.epochs.len());
        assert!(column.iter().flatten().all(&is_sound));
    }
}

fn antennas(source: &Source) -> Result<()> {
    let check = |calibration: &Calibration| {
        for centre in &calibration.phase_centres {
            let rows = if calibration.azimuth_step_deg == 0.0 {
                0.0
            } else {
                360.0 / calibration.azimuth_step_deg + 1.0
            };
            assert!(calibration.angle_step_deg > 0.0 && !centre.variations_m.is_empty());
            assert_eq!(
                centre.variations_by_azimuth_m.len(),
                centre.variations_m.len() * rows.round() as usize
            );
        }
    };
    let catalogue = products::AntennaCatalogue::read(source)?.value;
    for name in catalogue.receiver_names() {
        check(&catalogue.receiver(name)?.unwrap());
    }
    let [first, last] = [i64::MIN, i64::MAX].map(GpsTime::from_nanoseconds);
    catalogue.satellites(first, last)?.iter().for_each(|antenna| check(&antenna.calibration));
    Ok(())
}
