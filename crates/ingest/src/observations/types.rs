//! The observation types that a header declares, and where the wanted ones stand in a record.

use std::collections::BTreeMap;

use zenwet_core::satellite::{Satellite, System};
use zenwet_core::signal::{Band, Observable, Quantity};

use super::store::{Field, Store};
use crate::input::{Line, Result, limits, number};
use crate::records::{LABEL_COLUMN, has_label};

/// In RINEX 2 one list serves every system.
const EVERY_SYSTEM: u8 = b'*';
const TOO_MANY_LISTED: &str = "more observation types are listed than counted";

/// Tells whether an observable of a system is to be decoded.
pub type Wanted<'a> = &'a dyn Fn(System, Observable) -> bool;

#[derive(Default)]
struct List {
    declared_count: usize,
    names: Vec<String>,
    /// What the stored values must be divided by; the empty name stands for every type.
    scale_factors: BTreeMap<String, f64>,
}

/// The type lists, by system letter.
#[derive(Default)]
pub(super) struct Types {
    lists: BTreeMap<u8, List>,
    /// The system and scale factor that a continuation line belongs to.
    letter: u8,
    scale_factor: f64,
}

/// The record of one system.
#[derive(Default)]
pub(super) struct Layout {
    pub type_count: usize,
    /// In the order of the record.
    pub fields: Vec<Field>,
}

impl Types {
    /// Takes a header line if it is about types, and tells whether it was.
    pub(super) fn take(&mut self, line: &Line) -> Result<bool> {
        if has_label(line, "# / TYPES OF OBSERV") {
            self.take_names(line, EVERY_SYSTEM, line.field(0..6))?;
        } else if has_label(line, "SYS / # / OBS TYPES") {
            self.take_names(line, line.byte(0), line.field(1..6))?;
        } else if has_label(line, "SYS / SCALE FACTOR") {
            self.take_scale(line, line.byte(0), line.field(1..6), 10)?;
        } else if has_label(line, "OBS SCALE FACTOR") {
            self.take_scale(line, EVERY_SYSTEM, line.field(0..6), 12)?;
        } else {
            return Ok(false);
        }
        Ok(true)
    }

    fn take_names(&mut self, line: &Line, letter: u8, count: &[u8]) -> Result<()> {
        if !count.trim_ascii().is_empty() {
            let count =
                number::integer(count).ok_or_else(|| line.unreadable("the number of types", count))?;
            if !(0..=limits::OBSERVATION_TYPES as i64).contains(&count) {
                let limit = limits::OBSERVATION_TYPES;
                return Err(
                    line.damaged(format!("{count} observation types are outside the limit of {limit}"))
                );
            }
            self.letter = letter;
            let list = self.lists.entry(letter).or_default();
            list.declared_count = count as usize;
            list.names.clear();
        }
        let list = self.lists.entry(self.letter).or_default();
        list.names.extend(line.text(6..LABEL_COLUMN).split_whitespace().map(str::to_ascii_uppercase));
        if list.names.len() > limits::OBSERVATION_TYPES {
            return Err(line.error(TOO_MANY_LISTED, "correct the header"));
        }
        Ok(())
    }

    fn take_scale(&mut self, line: &Line, letter: u8, factor: &[u8], names_column: usize) -> Result<()> {
        if !factor.trim_ascii().is_empty() {
            let value = number::integer(factor).filter(|&value| value > 0);
            self.scale_factor = value.ok_or_else(|| line.unreadable("a scale factor", factor))? as f64;
            self.letter = letter;
        }
        let names = line.text(names_column..LABEL_COLUMN);
        let factors = &mut self.lists.entry(self.letter).or_default().scale_factors;
        if self.scale_factor == 0.0 || factors.len() > limits::OBSERVATION_TYPES {
            return Err(line.error("this scale factor fits no observation types", "correct the header"));
        }
        if names.is_empty() {
            factors.insert(String::new(), self.scale_factor);
        }
        factors.extend(names.split_whitespace().map(|name| (name.to_ascii_uppercase(), self.scale_factor)));
        Ok(())
    }

    /// What is wrong with the lists once a header has ended, if anything. Those of other systems do not matter.
    /// In plain RINEX 3 a count that is too low does no harm, since each satellite has one line however long.
    pub(super) fn fault(&self, is_compact: bool) -> Option<&'static str> {
        let is_read = |letter: u8| letter == EVERY_SYSTEM || System::from_letter(letter.into()).is_some();
        let mut lists = self.lists.iter().filter(|(letter, _)| is_read(**letter));
        if lists.clone().any(|(_, list)| list.names.len() < list.declared_count) {
            Some("fewer observation types are listed than counted")
        } else if lists.any(|(&letter, list)| {
            list.names.len() > list.declared_count && (is_compact || letter == EVERY_SYSTEM)
        }) {
            Some(TOO_MANY_LISTED)
        } else if self.lists.values().all(|list| list.names.is_empty()) {
            Some("the header lists no observation types")
        } else {
            None
        }
    }

    fn list(&self, system: System, version: f64) -> Option<&List> {
        self.lists.get(&if version < 3.0 { EVERY_SYSTEM } else { system.letter() as u8 })
    }

    /// One entry for each declared type; `None` unless it is code or phase on a carrier of the system.
    pub(super) fn observables(
        &self,
        system: System,
        version: f64,
    ) -> impl Iterator<Item = Option<Observable>> {
        let names = self.list(system, version).into_iter().flat_map(|list| &list.names);
        names.map(move |name| observable(name, system, version))
    }

    pub(super) fn layout(&self, system: System, version: f64, wanted: Wanted, store: &mut Store) -> Layout {
        let Some(list) = self.list(system, version) else { return Layout::default() };
        let field = |(index, observable): (usize, Option<Observable>)| {
            let observable = observable.filter(|&observable| wanted(system, observable))?;
            let factor = list.scale_factors.get(&list.names[index]).or(list.scale_factors.get(""));
            Some(Field {
                index,
                slot: store.slot(system, observable),
                is_phase: observable.quantity == Quantity::Phase,
                divisor: 1000.0 * factor.unwrap_or(&1.0),
            })
        };
        let fields = self.observables(system, version).enumerate().filter_map(field).collect();
        Layout { type_count: list.names.len(), fields }
    }
}

fn observable(name: &str, system: System, version: f64) -> Option<Observable> {
    use System::{Beidou, Glonass, Gps, Qzss};
    let modern_name = match (name, system) {
        ("P1", Gps) => "C1W",
        ("P2", Gps) => "C2W",
        ("P1", Glonass) => "C1P",
        ("P2", Glonass) => "C2P",
        ("C1", Gps | Glonass) => "C1C",
        ("C2", Glonass) => "C2C",
        // RINEX 2.12 names the civil signals by letters.
        ("CA", Gps | Glonass | Qzss) => "C1C",
        ("LA", Gps | Glonass | Qzss) => "L1C",
        ("CB", Gps | Qzss) => "C1X",
        ("LB", Gps | Qzss) => "L1X",
        ("CC", Gps | Qzss) => "C2X",
        ("LC", Gps | Qzss) => "L2X",
        ("CD", Glonass) => "C2C",
        ("LD", Glonass) => "L2C",
        _ => name,
    };
    let mut observable = Observable::from_name(modern_name)?;
    // B1I was band 1 in RINEX 3.02; 3.04 gave that digit to B1C.
    let is_b1i = version < 3.035 || matches!(observable.attribute, b'I' | b'Q');
    if system == Beidou
        && observable.band == Band(1)
        && is_b1i
        && !matches!(observable.attribute, b'D' | b'P')
    {
        observable.band = Band(2);
    }
    observable.band.frequency_hz(system, 0).map(|_| observable)
}

#[inline]
pub(super) fn layout_of<'a>(line: &Line, satellite: Satellite, layouts: &'a [Layout]) -> Result<&'a Layout> {
    let layout = &layouts[satellite.system() as usize];
    if layout.type_count == 0 {
        let problem = format!("{satellite} is observed, but the header lists no types for its system");
        return Err(line.error(problem, "correct the header"));
    }
    Ok(layout)
}
