//! A catalogue of the antennas in an ANTEX 1.x file.

use std::collections::BTreeMap;
use std::ops::Range;

use rayon::prelude::*;
use zenwet_core::antenna::{AntennaName, Calibration, SatelliteAntenna};
use zenwet_core::satellite::Satellite;
use zenwet_core::time::GpsTime;

use super::antenna_names::{MODEL_LETTERS, antenna_name, plain_serial_number};
use super::antex_record::{calibration, validity};
use crate::coverage::Coverage;
use crate::damage::{cut_short, read_surviving};
use crate::input::{Document, InputError, Kind, Line, Lines, Loaded, Result, Source, number};
use crate::records::{IdleLines, LABEL_COLUMN, has_label, satellite_at};

const TYPE_LABEL: &str = "TYPE / SERIAL NO";

/// What the first line of an antenna says.
enum Title {
    /// `None` for one of another system.
    Satellite(Option<Satellite>),
    Receiver(AntennaName),
}

impl Title {
    fn of(line: &Line) -> Self {
        // A serial number may look like a satellite's, but a satellite has no radome.
        let has_radome = line.byte(MODEL_LETTERS - 1) == b' ' && line.byte(MODEL_LETTERS) != b' ';
        match line.field(20..40).trim_ascii_end() {
            [b'A'..=b'Z', b'0'..=b'9', b'0'..=b'9'] if !has_radome => {
                Self::Satellite(satellite_at(line, 20).ok().flatten())
            }
            _ => Self::Receiver(key(antenna_name(&line.text(0..20)).with_serial_number(&line.text(20..40)))),
        }
    }
}

fn key(name: AntennaName) -> AntennaName {
    AntennaName { serial_number: plain_serial_number(&name.serial_number), ..name }
}

/// Reads as far as the first satellite.
pub(super) fn peek(source: &Source) -> Result<Coverage> {
    let unfit = check_header(Lines::new(source.path(), &source.head()?)).err();
    let (mut stream, mut idle, mut has_only_receivers) =
        (source.stream_as(Kind::Antennas)?, IdleLines::default(), true);
    // A fault is met, and told, when the file is read.
    while unfit.is_none()
        && has_only_receivers
        && let Ok(Some(line)) = stream.next_line()
    {
        idle.count(&line)?;
        if has_label(&line, TYPE_LABEL) {
            has_only_receivers = matches!(Title::of(&line), Title::Receiver(_));
            idle.reset();
        }
    }
    Ok(Coverage { has_only_receivers, unfit, ..Coverage::default() })
}

/// The antennas of an ANTEX file. Only their names are read until one is asked for.
#[derive(Debug)]
pub struct AntennaCatalogue {
    content: Document,
    model: Option<String>,
    /// Where in the text each antenna's lines are. A type's mean has no serial number.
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
        read_surviving(source, |source| Self::index(source, &is_expected))
    }

    fn index(source: &Source, is_expected: impl Fn(&str) -> bool) -> Result<Loaded<Self>> {
        let head = source.head()?;
        Kind::of(&head).require(Kind::Antennas, source.path())?;
        check_header(Lines::new(source.path(), &head))?;
        let (mut starts, mut titles) = (Vec::new(), Vec::new());
        let mut file = Document::search(source, TYPE_LABEL.as_bytes(), |[line, _], start| {
            // A comment may quote the label, but not that far to the right.
            let Some(bytes) = line.get(..LABEL_COLUMN) else { return true };
            let title = Title::of(&Line { file: source.path(), number: 0, bytes });
            let is_wanted = match &title {
                Title::Satellite(_) => true,
                Title::Receiver(name) => starts.is_empty() || is_expected(&name.model),
            };
            starts.push(start);
            titles.push(title);
            is_wanted
        })?;
        let content = &file.value;
        let no_antennas =
            || InputError::new(&content.path, "it holds no antennas", "download or copy it again");
        let last = *starts.last().ok_or_else(no_antennas)?;
        let ending = content.parse_part(last..content.length, check_ending);
        if let Err(fault) = ending {
            let is_last_whole =
                content.parse_part(last..content.length, |mut lines| Ok(lines.any(|line| is_end(&line))))?;
            titles.truncate(titles.len() - usize::from(!is_last_whole));
            if titles.is_empty() {
                return Err(fault);
            }
            file.diagnostics.push(cut_short(fault));
        }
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
                Title::Receiver(name) => _ = receivers.insert(name, start..end),
            }
        }
        Ok(file.map(|content| Self { content, model, receivers, satellites }))
    }

    /// The release, such as `IGS14_2134`.
    pub fn model(&self) -> Option<&str> {
        self.model.as_deref()
    }

    /// The types and units of receiver antennas, in alphabetical order.
    pub fn receiver_names(&self) -> impl ExactSizeIterator<Item = &AntennaName> {
        self.receivers.keys()
    }

    /// How many satellite antennas there are, past ones included.
    pub fn satellite_count(&self) -> usize {
        self.satellites.len()
    }

    /// The units of this model and radome that have a calibration of their own.
    pub fn units(&self, name: &AntennaName) -> impl Iterator<Item = &AntennaName> {
        let kind = name.clone().with_serial_number("");
        let from_kind = self.receivers.range(kind.clone()..).map(|(unit, _)| unit);
        from_kind
            .take_while(move |unit| unit.model == kind.model && unit.radome == kind.radome)
            .filter(|unit| !unit.serial_number.is_empty())
    }

    /// Whether this very unit has a calibration of its own.
    pub fn has_unit(&self, name: &AntennaName) -> bool {
        let key = key(name.clone());
        !key.serial_number.is_empty() && self.receivers.contains_key(&key)
    }

    /// The calibration of exactly this model, radome and serial number; without a number, the type's mean.
    pub fn receiver(&self, name: &AntennaName) -> Result<Option<Calibration>> {
        self.receivers
            .get(&key(name.clone()))
            .map(|part| self.content.parse_part(part.clone(), calibration))
            .transpose()
    }

    /// The `count` names most like this one, the likest first.
    pub fn near_matches(&self, name: &AntennaName, count: usize) -> Vec<AntennaName> {
        let model: String = name.model.chars().take(2 * MODEL_LETTERS).collect();
        let mut names: Vec<_> = self.receivers.keys().collect();
        names.dedup_by_key(|known| (&known.model, &known.radome));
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
        self.some_satellites(first, last, |_| true).into_iter().collect()
    }

    /// Those of [`Self::satellites`] that are wanted, each or its fault; the others are not parsed. Uses the
    /// thread pool.
    pub fn some_satellites(
        &self,
        first: GpsTime,
        last: GpsTime,
        is_wanted: impl Fn(&Satellite) -> bool,
    ) -> Vec<Result<SatelliteAntenna>> {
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

fn is_end(line: &Line) -> bool {
    has_label(line, "END OF ANTENNA")
}

/// The last antenna must end, and no other start. Any other text after it is a trailer.
fn check_ending(lines: Lines) -> Result<()> {
    let (mut is_open, mut last) = (true, None);
    for line in lines {
        is_open = !is_end(&line) && (is_open || has_label(&line, "START OF ANTENNA"));
        last = Some(line);
    }
    last.filter(|_| is_open)
        .map_or(Ok(()), |line| Err(line.damaged("the file is cut short within an antenna")))
}

fn check_header(lines: Lines) -> Result<()> {
    for line in lines.take_while(|line| !has_label(line, "END OF HEADER")) {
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
