//! Tables of other programs' answers.

use std::collections::HashMap;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use zenwet_core::frames::Ecef;

pub struct Row(HashMap<String, String>);

impl Row {
    pub fn text(&self, column: &str) -> &str {
        &self.0[column]
    }

    pub fn number(&self, column: &str) -> f64 {
        self.text(column).parse().unwrap()
    }

    /// Three columns, whose names have x, y and z in place of the `?`.
    pub fn vector(&self, pattern: &str) -> Ecef {
        ["x", "y", "z"].map(|axis| self.number(&pattern.replace('?', axis))).into()
    }
}

pub fn read(path: &Path) -> Vec<Row> {
    let file = File::open(path).unwrap();
    let is_packed = path.extension().is_some_and(|extension| extension == "gz");
    let bytes: Box<dyn Read> =
        if is_packed { Box::new(flate2::read::GzDecoder::new(file)) } else { Box::new(file) };
    csv::Reader::from_reader(bytes).deserialize().map(|row| Row(row.unwrap())).collect()
}
