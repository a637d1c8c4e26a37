//! The merged CSV, with its stations' sites and daily positions in two files beside it.

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde::Serialize;
use zenwet_core::series::Site;
use zenwet_core::solution::FORMAT_VERSION;

use super::{Mean, Merged, OnStation, positions_path};
use crate::atomic::{Staged, fill_atomically};
use crate::converted::is_stream;
use crate::error::OutputError;
use crate::table::{CSV_COLUMNS, row_cells};

/// Its keys are those of the record of `zenwet pwv`, and are read alike.
#[derive(Serialize)]
struct MergeRecord<'a> {
    format_version: u32,
    software: &'static str,
    sites: BTreeMap<&'a str, Site>,
    stations_with_soundings: Vec<&'a str>,
    mean: Option<Mean>,
}

impl Merged {
    /// Writes the CSV and, unless that is a stream, the positions and the JSON record. Gives their paths.
    pub fn write_csv(&mut self, on_station: OnStation) -> Result<Vec<PathBuf>, OutputError> {
        let (out, names, has_means) = (self.out.clone(), self.stations(), self.mean.is_some());
        let mut positions = csv::Writer::from_writer(Vec::new());
        let mut fill = |file: &mut std::fs::File| {
            let mut table = csv::Writer::from_writer(file);
            table.write_record(CSV_COLUMNS.into_iter().chain(has_means.then_some("samples")))?;
            self.each_station(on_station, |index, rows, days| {
                for row in rows {
                    let cells = row_cells(&names[index], &row.to_row()).into_iter();
                    table.write_record(cells.chain(has_means.then(|| row.samples.to_string())))?;
                }
                Ok(days.iter().try_for_each(|day| positions.serialize(day.as_cells(&names[index])))?)
            })?;
            table.flush()
        };
        if is_stream(&out) {
            return fill_atomically(&out, &mut fill).map(|()| vec![out]);
        }
        let table = Staged::filled(&out, &mut fill)?;
        let mut positions = positions.into_inner().expect("memory takes every byte");
        if positions.is_empty() {
            positions.extend(b"station,date,marker_x_m,marker_y_m,marker_z_m\n");
        }
        let paths = vec![out.clone(), positions_path(&out), out.with_extension("json")];
        let staged =
            [table, Staged::new(&paths[1], &positions)?, Staged::new(&paths[2], self.record().as_bytes())?];
        staged.into_iter().try_for_each(Staged::publish).map(|()| paths)
    }

    fn record(&self) -> String {
        let stations = || self.stations.iter();
        let record = MergeRecord {
            format_version: FORMAT_VERSION,
            software: concat!("zenwet ", env!("CARGO_PKG_VERSION")),
            sites: stations().filter_map(|station| Some((station.name.as_str(), station.site?.1))).collect(),
            stations_with_soundings: stations()
                .filter(|one| one.has_soundings)
                .map(|one| one.name.as_str())
                .collect(),
            mean: self.mean,
        };
        serde_json::to_string_pretty(&record).expect("a record's keys are all text") + "\n"
    }
}
