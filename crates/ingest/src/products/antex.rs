//! A catalogue of the antennas in an ANTEX 1.x file.

use std::collections::BTreeMap;
use std::ops::Range;

use rayon::prelude::*;
use zenwet_core::antenna::{AntennaName, Calibration, SatelliteAntenna};
use zenwet_core::satellite::Satellite;
use zenwet_core::time::GpsTime;

use super::antex_record::{calibration, validity};
use crate::input::{Document, InputError, Kind, Line, Lines, Loaded, Result, Source, number};
use crate::records::{LABEL_COLUMN, has_label, satellite_at};

const TYPE_LABEL: &[u8] = b"TYPE / SERIAL NO";
const MODEL_LETTERS: usize = 16;
const RADOME_LETTERS: usize = 4;

/// Splits an antenna's name into model and radome, wherever the radome stands.
pub fn antenna_name(text: &str) -> AntennaName {
    let text = text.trim().to_uppercase();
    let is_full_width = text.len() == MODEL_LETTERS + RADOME_LETTERS;
    let (model, radome) = match text.rsplit_once(char::is_whitespace) {
        Some((model, radome)) if radome.len() == RADOME_LETTERS => (model, radome),
        None if text == "NONE" => ("", "NONE"),
        None if is_full_width => text.split_at_checked(MODEL_LETTERS).unwrap_or((&text, "NONE")),
        _ => (&text[..], "NONE"),
    };
    AntennaName { model: model.trim_end().into(), radome: radome.into(), serial_number: String::new() }
}

/// What the first line of an antenna says.
enum Title {
    /// `None` for one of another system.
    Satellite(Option<Satellite>),
    Type(AntennaName),
    Unit(AntennaName),
}

impl Title {
    fn of(line: &Line) -> Self {
        match line.field(20..40).trim_ascii_end() {
            [b'A'..=b'Z', b'0'..=b'9', b'0'..=b'9'] => Self::Satellite(satellite_at(line, 20).ok().flatten()),
            [] => Self::Type(antenna_name(&line.text(0..20))),
            _ => Self::Unit(antenna_name(&line.text(0..20))),
        }
    }
}

/// The antennas of an ANTEX file. Only their names are read until one is asked for.
#[derive(Debug)]
pub struct AntennaCatalogue {
    content: Document,
    model: Option<String>,
    /// Where in the text each antenna's lines are.
    receivers: BTreeMap<AntennaName, Range<usize>>,
    satellites: Vec<(Satellite, Range<usize>)>,
}

impl AntennaCatalogue {
    /// Opens and indexes a file.
    pub fn read(source: &Source) -> Result<Loaded<Self>> {
        Self::read_expecting(source, |_| true)
    }

    /// Of a compressed file, holds only the satellites and the expected models of receiver antenna in memory.
    /// The first that is asked for beyond those has the file unpacked again.
    pub fn read_expecting(source: &Source, is_expected: impl Fn(&str) -> bool) -> Result<Loaded<Self>> {
        let head = source.head()?;
        Kind::of(&head).require(Kind::Antennas, source.path())?;
        check_header(Lines::new(source.path(), &head))?;
        let (mut starts, mut titles) = (Vec::new(), Vec::new());
        let file = Document::search(source, TYPE_LABEL, |[line, _], start| {
            // A comment may quote the label, but not that far to the right.
            let Some(bytes) = line.get(..LABEL_COLUMN) else { return true };
            let title = Title::of(&Line { file: source.path(), number: 0, bytes });
            let is_wanted = match &title {
                Title::Satellite(_) => true,
                Title::Type(name) | Title::Unit(name) => starts.is_empty() || is_expected(&name.model),
            };
            starts.push(start);
            titles.push(title);
            is_wanted
        })?;
        let content = &file.value;
        let no_antennas =
            || InputError::new(&content.path, "it holds no antennas", "download or copy it again");
        let last = *starts.last().ok_or_else(no_antennas)?;
        content.parse_part(last..content.length, |lines| {
            match lines.filter(|line| !line.is_blank()).last() {
                Some(line) if !has_label(&line, "END OF ANTENNA") => {
                    Err(line.damaged("the file is cut short within an antenna"))
                }
                _ => Ok(()),
            }
        })?;
        let ends = || starts[1..].iter().copied().chain([content.length]);
        let model = content.parse_part(starts[0]..ends().next().unwrap_or(last), |lines| {
            let code = lines.take(20).find(|line| has_label(line, "SINEX CODE"));
            Ok(code.map(|line| line.text(0..10).into_owned()).filter(|model| !model.is_empty()))
        })?;

        let (mut receivers, mut satellites) = (BTreeMap::new(), Vec::new());
        for ((&start, end), title) in starts.iter().zip(ends()).zip(titles) {
            match title {
                Title::Satellite(satellite) => {
                    satellites.extend(satellite.map(|satellite| (satellite, start..end)))
                }
                // The mean of a type goes before the calibration of one unit.
                Title::Type(name) => _ = receivers.insert(name, start..end),
                Title::Unit(name) => _ = receivers.entry(name).or_insert(start..end),
            }
        }
        Ok(file.map(|content| Self { content, model, receivers, satellites }))
    }

    /// The release, such as `IGS14_2134`.
    pub fn model(&self) -> Option<&str> {
        self.model.as_deref()
    }

    /// The receiver antennas, in alphabetical order.
    pub fn receiver_names(&self) -> impl ExactSizeIterator<Item = &AntennaName> {
        self.receivers.keys()
    }

    /// How many satellite antennas there are, past ones included.
    pub fn satellite_count(&self) -> usize {
        self.satellites.len()
    }

    /// The calibration of exactly this model and radome.
    pub fn receiver(&self, name: &AntennaName) -> Result<Option<Calibration>> {
        self.receivers.get(name).map(|part| self.content.parse_part(part.clone(), calibration)).transpose()
    }

    /// The `count` names most like this one, the likest first.
    pub fn near_matches(&self, name: &AntennaName, count: usize) -> Vec<AntennaName> {
        let model: String = name.model.chars().take(2 * MODEL_LETTERS).collect();
        let mut names: Vec<_> = self.receivers.keys().collect();
        names.sort_by_cached_key(|known| {
            (
                strsim::damerau_levenshtein(&known.model, &model),
                known.radome != name.radome,
                known.radome != "NONE",
            )
        });
        names.into_iter().take(count).cloned().collect()
    }

    /// The satellite antennas that are valid at some time from `first` to `last`.
    pub fn satellites(&self, first: GpsTime, last: GpsTime) -> Result<Vec<SatelliteAntenna>> {
        self.some_satellites(first, last, |_| true)
    }

    /// Those of [`Self::satellites`] that are wanted; the others are not parsed. Uses the thread pool.
    pub fn some_satellites(
        &self,
        first: GpsTime,
        last: GpsTime,
        is_wanted: impl Fn(&Satellite) -> bool,
    ) -> Result<Vec<SatelliteAntenna>> {
        let wanted: Vec<_> = self.satellites.iter().filter(|(satellite, _)| is_wanted(satellite)).collect();
        let parse = |(satellite, part): &(Satellite, Range<usize>)| {
            self.content.parse_part(part.clone(), |lines| {
                let (valid_from, valid_until) = validity(lines.clone())?;
                let is_valid = valid_from.is_none_or(|from| from <= last)
                    && valid_until.is_none_or(|until| first <= until);
                let Some(title) = lines.clone().next().filter(|_| is_valid) else { return Ok(None) };
                let (block, spacecraft) = (title.text(0..20).into_owned(), title.text(40..50).into_owned());
                let calibration = calibration(lines)?;
                Ok(Some(SatelliteAntenna {
                    satellite: *satellite,
                    block,
                    spacecraft,
                    valid_from,
                    valid_until,
                    calibration,
                }))
            })
        };
        let parsed: Vec<_> = wanted.into_par_iter().map(parse).collect();
        parsed.into_iter().filter_map(Result::transpose).collect()
    }
}

fn check_header(lines: Lines) -> Result<()> {
    for line in lines.take(10) {
        if has_label(&line, "ANTEX VERSION / SYST")
            && !line
                .words()
                .next()
                .and_then(number::decimal)
                .is_some_and(|version| (1.0..2.0).contains(&version))
        {
            let problem = format!("ANTEX version {} is not read", line.text(0..8));
            return Err(line.error(problem, "use the ANTEX 1.4 edition of the model, such as igs20.atx"));
        }
        if has_label(&line, "PCV TYPE / REFANT") && line.byte(0) == b'R' {
            return Err(line.error("its calibrations are relative", "use absolute ones, such as igs20.atx"));
        }
    }
    Ok(())
}
