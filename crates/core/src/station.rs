//! The one rule for whether two names are of the same station.

use std::collections::HashMap;
use std::fmt;
use std::ops::Range;
use std::path::Path;

/// The length of the IGS's site code, as in `ZIMM`.
const CODE: usize = 4;

/// A station's name, for comparing with others.
///
/// Case and spacing do not count. A site code stands for its long name (`ZIMM00CHE`) and for itself with a DOMES
/// number (`ZIMM 14001M004`). Any other name counts in full, so 940001 is not 940058.
///
/// There is no `==`, since `ZIMM` is both `ZIMM00CHE` and `ZIMM01CHE`, which are not each other.
#[derive(Clone, Debug)]
pub struct StationId {
    /// In upper case, with single blanks and without a DOMES number.
    name: String,
}

impl StationId {
    /// From a name as a file or the user spells it.
    pub fn new(name: &str) -> Self {
        let name = name.to_uppercase();
        let mut words: Vec<&str> = name.split_whitespace().collect();
        if words.len() == 2 && is_domes_number(words[1]) {
            words.pop();
        }
        Self { name: words.join(" ") }
    }

    /// The name in upper case, with a long name cut to its code. Names of one station have the same key.
    pub fn key(&self) -> &str {
        if self.is_long() { &self.name[..CODE] } else { &self.name }
    }

    /// Whether both are names of one station. An empty name is nobody's.
    pub fn is_same_as(&self, other: &Self) -> bool {
        if self.is_long() && other.is_long() {
            return self.name == other.name;
        }
        !self.name.is_empty() && self.key() == other.key()
    }

    /// Whether a file's name begins with the station's, as `zimm0010.21m` and `940001_2021.csv` do.
    pub fn begins_name_of(&self, file: &Path) -> bool {
        let file_name = upper_file_name(file);
        if starts_with_long_name(&file_name) && self.key().len() == CODE {
            return self.is_same_as(&Self::new(&file_name[..9]));
        }
        let key = self.key();
        let alike = |text: &str| text.replace([' ', '-'], "_");
        let file_name = alike(&file_name);
        let Some(rest) = file_name.strip_prefix(&alike(key)).filter(|_| !key.is_empty()) else {
            return false;
        };
        // A date may follow a code at once. After a number, only RINEX 2's day and session can be told from more of it.
        let is_code = key.len() == CODE && has_code(key);
        let is_rinex_2_ending = are(rest, 0..3, u8::is_ascii_digit)
            && [4, 6].iter().any(|&dot| rest.as_bytes().get(dot) == Some(&b'.'))
            && rest.split('.').nth(1).is_some_and(|ending| are(ending, 0..2, u8::is_ascii_digit));
        !rest.starts_with(char::is_alphanumeric)
            || (is_code && (!are(key, 0..CODE, u8::is_ascii_digit) || is_rinex_2_ending))
    }

    fn is_long(&self) -> bool {
        self.name.len() == 9 && starts_with_long_name(&self.name)
    }
}

impl fmt::Display for StationId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name)
    }
}

/// [`StationId::is_same_as`] for two names as they are spelled.
pub fn is_same_station(one: &str, other: &str) -> bool {
    StationId::new(one).is_same_as(&StationId::new(other))
}

/// What the station of a RINEX file is called: its code where the marker's name or the file's shows one, and
/// otherwise the marker's name.
pub fn station_name(marker_name: &str, file: &Path) -> String {
    let (marker, id, file_name) = (marker_name.trim(), StationId::new(marker_name), upper_file_name(file));
    let is_archive_name = starts_with_long_name(&file_name)
        || (has_code(&file_name) && are(&file_name, CODE..7, u8::is_ascii_digit));
    // A longer number, as GEONET's are, does not start with a code of its own.
    let extends_file_code =
        is_archive_name && id.name.starts_with(&file_name[..CODE]) && !are(marker, 0..5, u8::is_ascii_digit);
    if has_code(marker) && (id.key().len() == CODE || extends_file_code) {
        id.name[..CODE].to_owned()
    } else if !marker.is_empty() {
        marker.to_owned()
    } else {
        file_name.chars().take(CODE).collect()
    }
}

/// One value for each station, however its name is spelled, in the order in which they were met.
#[derive(Debug)]
pub struct ByStation<T> {
    values: Vec<T>,
    spellings: HashMap<String, usize>,
    /// By [`StationId::key`].
    names: HashMap<String, Vec<(StationId, usize)>>,
}

impl<T> Default for ByStation<T> {
    fn default() -> Self {
        Self { values: Vec::new(), spellings: HashMap::new(), names: HashMap::new() }
    }
}

impl<T> ByStation<T> {
    /// The value of a station, which is made if the station is new.
    pub fn entry(&mut self, name: &str, make: impl FnOnce() -> T) -> &mut T {
        if let Some(&index) = self.spellings.get(name) {
            return &mut self.values[index];
        }
        let id = StationId::new(name);
        let alike = self.names.entry(id.key().to_owned()).or_default();
        let is_all_same =
            |index: &usize| alike.iter().all(|known| known.1 != *index || known.0.is_same_as(&id));
        let index = alike.iter().map(|known| known.1).find(is_all_same).unwrap_or_else(|| {
            self.values.push(make());
            self.values.len() - 1
        });
        alike.push((id, index));
        self.spellings.insert(name.to_owned(), index);
        &mut self.values[index]
    }

    /// The values.
    pub fn into_values(self) -> Vec<T> {
        self.values
    }
}

fn upper_file_name(file: &Path) -> String {
    file.file_name().unwrap_or_default().to_string_lossy().to_uppercase()
}

fn are(text: &str, range: Range<usize>, test: fn(&u8) -> bool) -> bool {
    text.as_bytes().get(range).is_some_and(|bytes| bytes.iter().all(test))
}

fn has_code(text: &str) -> bool {
    are(text, 0..CODE, u8::is_ascii_alphanumeric)
}

/// RINEX 3's code, monument, receiver and country.
fn starts_with_long_name(text: &str) -> bool {
    has_code(text) && are(text, CODE..6, u8::is_ascii_digit) && are(text, 6..9, u8::is_ascii_alphabetic)
}

fn is_domes_number(word: &str) -> bool {
    word.len() == 9
        && are(word, 0..5, u8::is_ascii_digit)
        && are(word, 5..6, |letter| b"MS".contains(letter))
        && are(word, 6..9, u8::is_ascii_digit)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_of_one_station_are_the_same_and_others_are_not() {
        for (one, other, expected) in [
            ("ZIMM", "zimm", true),
            ("zimm", "ZIMM00CHE", true),
            ("ZIMM 14001M004", "zimm00che", true),
            (" Île  Rousse", "ÎLE ROUSSE", true),
            ("ZIMM00CHE", "ZIMM01CHE", false),
            ("940001", "940058", false),
            ("9400", "940058", false),
            ("ROOF EAST", "ROOF WEST", false),
            ("", "", false),
        ] {
            assert_eq!(is_same_station(one, other), expected, "{one}, {other}");
            assert_eq!(is_same_station(other, one), expected, "{other}, {one}");
        }
    }

    #[test]
    fn a_file_is_named_after_a_station_only_by_its_whole_name() {
        for (station, file, expected) in [
            ("ZIMM00CHE", "met/zimm0010.21m", true),
            ("ZIMM", "ZIMM00CHE_R_20210010000_01D_MM.rnx", true),
            ("ZIMM01CHE", "ZIMM00CHE_R_20210010000_01D_MM.rnx", false),
            ("SA46", "SA46hr_2017.plt", true),
            ("0338", "03383650.15m", true),
            ("9400", "940058.csv", false),
            ("940001", "940001_2021.csv", true),
            ("940001", "940058.csv", false),
            ("Roof 1", "roof_1.csv", true),
            ("Roof 1", "roof_12.csv", false),
            ("", "log.csv", false),
        ] {
            assert_eq!(
                StationId::new(station).begins_name_of(Path::new(file)),
                expected,
                "{station}, {file}"
            );
        }
    }

    #[test]
    fn stations_go_by_their_code_where_they_have_one() {
        for (marker, file, expected) in [
            ("abcd", "x.obs", "ABCD"),
            ("ABCD00NOR", "x.obs", "ABCD"),
            ("TOWNHALL-2", "town0010.21o", "TOWN"),
            ("TOWNHALL-2", "x.obs", "TOWNHALL-2"),
            ("940001", "94000010.21o", "940001"),
            (" ", "town0010.21o", "TOWN"),
            ("つくば", "つくば.obs", "つくば"),
        ] {
            assert_eq!(station_name(marker, Path::new(file)), expected);
        }
    }
}
