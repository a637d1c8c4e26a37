//! A plain and slow writer of observation files in every dialect, for making test input.

use std::collections::BTreeMap;
use std::fmt::Write;

use zenwet_core::time::GpsTime;

/// Observation types by system letter. RINEX 2 uses the first list for every system.
pub type Types = BTreeMap<char, Vec<String>>;
/// A satellite's values and loss-of-lock characters, by type.
pub type Record = BTreeMap<String, (f64, char)>;

#[derive(Clone, Debug)]
pub struct Epoch {
    pub time: GpsTime,
    pub flag: u8,
    pub records: Vec<(String, Record)>,
    /// Events that come before this epoch.
    pub events: Vec<Event>,
}

#[derive(Clone, Debug, Default)]
pub struct Event {
    pub flag: u8,
    pub lines: Vec<String>,
    pub new_types: Option<Types>,
}

#[derive(Clone, Debug)]
pub struct Rinex {
    pub version: f64,
    /// All lines but the first, the types and the last.
    pub header: Vec<String>,
    pub types: Types,
    pub epochs: Vec<Epoch>,
}

pub fn labelled(content: &str, label: &str) -> String {
    format!("{content:60}{label}")
}

impl Rinex {
    pub fn plain(&self) -> String {
        let (mut text, mut types) = (self.header_text(), &self.types);
        for epoch in &self.epochs {
            self.write_events(epoch, ' ', &mut types, &mut text);
            text += &self.epoch_line(epoch);
            if self.is_version_2() {
                let names: Vec<_> = epoch.records.iter().map(|(name, _)| name.as_str()).collect();
                text +=
                    &names.chunks(12).map(<[_]>::concat).collect::<Vec<_>>().join(&format!("\n{:32}", ""));
            }
            for (satellite, record) in &epoch.records {
                for (index, name) in self.types_of(types, satellite).iter().enumerate() {
                    match index {
                        _ if self.is_version_2() && index % 5 == 0 => text.push('\n'),
                        0 => write!(text, "\n{satellite}").unwrap(),
                        _ => {}
                    }
                    match record.get(name) {
                        Some((value, indicator)) => write!(text, "{value:14.3}{indicator}7").unwrap(),
                        None => text += "                ",
                    }
                }
            }
            text.push('\n');
        }
        text
    }

    /// Compact RINEX with differences of this order.
    pub fn compact(&self, order: usize) -> String {
        let version = if self.is_version_2() { "1.0" } else { "3.0" };
        let mut text = labelled(&format!("{version:20}COMPACT RINEX FORMAT"), "CRINEX VERS   / TYPE\n");
        text += &(labelled(&format!("{:40}04-Mar-31 00:00", "tests"), "CRINEX PROG / DATE\n")
            + &self.header_text());
        let (mut types, mut old_line, mut old) = (&self.types, String::new(), BTreeMap::new());
        for epoch in &self.epochs {
            self.write_events(epoch, '&', &mut types, &mut text);
            let mut line =
                format!("{:1$}", self.epoch_line(epoch), if self.is_version_2() { 32 } else { 41 });
            line.extend(epoch.records.iter().map(|(name, _)| name.as_str()));
            if old_line.is_empty() || !epoch.events.is_empty() {
                old.clear();
                write!(text, "{}{}\n\n", if self.is_version_2() { '&' } else { '>' }, &line[1..]).unwrap();
            } else {
                write!(text, "{}\n\n", text_difference(&old_line, &line).trim_end()).unwrap();
            }
            let mut new = BTreeMap::new();
            for (satellite, record) in &epoch.records {
                let mut state: CompactState = old.remove(satellite).unwrap_or_default();
                text += state
                    .line(record, self.types_of(types, satellite), order, self.is_version_2())
                    .trim_end();
                text.push('\n');
                new.insert(satellite, state);
            }
            (old, old_line) = (new, line);
        }
        text
    }

    fn is_version_2(&self) -> bool {
        self.version < 3.0
    }

    fn types_of<'a>(&self, types: &'a Types, satellite: &str) -> &'a [String] {
        types.iter().find(|(letter, _)| self.is_version_2() || satellite.starts_with(**letter)).unwrap().1
    }

    fn header_text(&self) -> String {
        let first = labelled(
            &format!("{:9.2}{:11}{:20}M", self.version, "", "OBSERVATION DATA"),
            "RINEX VERSION / TYPE",
        );
        let lines = [
            vec![first],
            self.header.clone(),
            self.type_lines(&self.types),
            vec![labelled("", "END OF HEADER\n")],
        ];
        lines.concat().join("\n")
    }

    fn type_lines(&self, types: &Types) -> Vec<String> {
        let (per_line, width, systems, label) = if self.is_version_2() {
            (9, 6, 1, "# / TYPES OF OBSERV")
        } else {
            (13, 4, types.len(), "SYS / # / OBS TYPES")
        };
        let mut lines = Vec::new();
        for (&letter, names) in types.iter().take(systems) {
            let mut start = format!("{}{:5}", if self.is_version_2() { ' ' } else { letter }, names.len());
            for chunk in names.chunks(per_line) {
                let listed: String = chunk.iter().map(|name| format!("{name:>width$}")).collect();
                lines.push(labelled(&format!("{:6}{listed}", std::mem::take(&mut start)), label));
            }
        }
        lines
    }

    fn epoch_line(&self, epoch: &Epoch) -> String {
        let ((year, month, day), (hour, minute, second)) = (epoch.time.date().ymd(), epoch.time.hms());
        let start = if self.is_version_2() { format!(" {:02}", year % 100) } else { format!("> {year}") };
        format!(
            "{start} {month:2} {day:2} {hour:2} {minute:2}{second:11.7}  {}{:3}",
            epoch.flag,
            epoch.records.len()
        )
    }

    fn write_events<'a>(
        &self,
        epoch: &'a Epoch,
        version_2_mark: char,
        types: &mut &'a Types,
        text: &mut String,
    ) {
        for event in &epoch.events {
            let mut lines = event.lines.clone();
            if let Some(new_types) = &event.new_types {
                lines.extend(self.type_lines(new_types));
                *types = new_types;
            }
            let (mark, width) = if self.is_version_2() { (version_2_mark, 28) } else { ('>', 31) };
            writeln!(text, "{mark:width$}{}{:3}", event.flag, lines.len()).unwrap();
            text.extend(lines.iter().map(|line| format!("{line}\n")));
        }
    }
}

#[derive(Default)]
struct CompactState {
    /// The latest values of each type, in thousandths.
    values: BTreeMap<usize, Vec<i64>>,
    flags: String,
}

impl CompactState {
    fn line(&mut self, record: &Record, types: &[String], order: usize, is_version_1: bool) -> String {
        let (mut line, mut flags) = (String::new(), String::new());
        for (index, name) in types.iter().enumerate() {
            let latest = self.values.entry(index).or_default();
            if let Some((value, indicator)) = record.get(name) {
                if latest.is_empty() {
                    write!(line, "{order}&").unwrap();
                } else if latest.len() > order {
                    latest.remove(0);
                }
                latest.push((value * 1e3).round() as i64);
                let mut differences = latest.clone();
                while differences.len() > 1 {
                    differences = differences.windows(2).map(|pair| pair[1] - pair[0]).collect();
                }
                write!(line, "{}", differences[0]).unwrap();
                flags.extend([*indicator, '7']);
            } else {
                latest.clear();
                flags += "  ";
                if is_version_1 && !self.flags.is_empty() {
                    self.flags.replace_range(2 * index..2 * index + 2, "  ");
                }
            }
            line.push(' ');
        }
        line += &text_difference(&self.flags, &flags);
        self.flags = flags;
        line
    }
}

fn text_difference(old: &str, new: &str) -> String {
    let letter = |text: &str, index: usize| text.as_bytes().get(index).map_or(' ', |&byte| byte.into());
    let change = |index| match (letter(old, index), letter(new, index)) {
        (old, new) if old == new => ' ',
        (_, ' ') => '&',
        (_, new) => new,
    };
    (0..old.len().max(new.len())).map(change).collect()
}
