//! How long to wait for an archive, and when to leave it alone.

use std::collections::HashMap;
use std::time::{Duration, Instant, SystemTime};

use zenwet_core::time::{Date, UtcTime};

use crate::downloader::utc;
use crate::{Client, Content, Options};

/// Bounds a transfer that trickles without ever stalling.
const LONGEST_TRANSFER: Duration = Duration::from_secs(3600);
/// A server that asks for a longer wait is left alone, and the next archive is asked.
const LONGEST_WAIT: Duration = Duration::from_secs(60);
const LONGEST_REST: Duration = Duration::from_secs(3600);
/// The wait for a file that a run can do without, and for a check.
const BRIEF: Duration = Duration::from_secs(10);
/// An archive rests once so many files in a row have ended in a server error.
const MOST_SERVER_ERRORS: u32 = 3;
const CANCELLING_STEP: Duration = Duration::from_millis(50);
const MONTHS: [&str; 12] =
    ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];

/// The limits of one download.
pub struct Patience {
    /// For a connection or for the next bytes.
    pub timeout: Duration,
    pub longest_transfer: Duration,
    /// For the time that a server names in `Retry-After`.
    pub longest_wait: Duration,
    pub retries: u32,
    /// Whether a server that did not answer at all is asked again.
    pub retries_silence: bool,
}

impl Patience {
    pub fn for_content(content: Content, options: &Options) -> Self {
        let is_needed = !content.is_dispensable();
        Self {
            timeout: if is_needed { options.timeout } else { options.timeout.min(BRIEF) },
            longest_transfer: LONGEST_TRANSFER,
            longest_wait: if is_needed { LONGEST_WAIT } else { BRIEF },
            retries: options.retries,
            retries_silence: is_needed,
        }
    }

    pub fn for_check(options: &Options) -> Self {
        let timeout = options.timeout.min(BRIEF);
        Self {
            timeout,
            longest_transfer: timeout,
            longest_wait: Duration::ZERO,
            retries: 0,
            retries_silence: false,
        }
    }
}

/// The archives that are left alone for a while.
#[derive(Default)]
pub struct Rests {
    /// Until when, and why.
    resting: HashMap<String, (Instant, String)>,
    server_errors: HashMap<String, u32>,
}

impl Rests {
    pub fn begin(&mut self, archive: &str, length: Duration, why: String) {
        self.resting.insert(archive.to_owned(), (Instant::now() + length.min(LONGEST_REST), why));
    }

    pub fn reason(&self, archive: &str) -> Option<&str> {
        self.resting.get(archive).filter(|(until, _)| Instant::now() < *until).map(|(_, why)| why.as_str())
    }

    /// Notes how a download ended, and tells whether the archive has now failed too often in a row.
    pub fn keeps_failing(&mut self, archive: &str, is_server_error: bool) -> bool {
        let count = self.server_errors.entry(archive.to_owned()).or_default();
        *count = if is_server_error { *count + 1 } else { 0 };
        *count >= MOST_SERVER_ERRORS
    }
}

/// Sleeps, and tells whether it did so to the end without being cancelled.
pub fn wait(length: Duration, client: &dyn Client) -> bool {
    let started = Instant::now();
    while !client.is_cancelled() {
        match length.checked_sub(started.elapsed()) {
            Some(left) => std::thread::sleep(left.min(CANCELLING_STEP)),
            None => return true,
        }
    }
    false
}

/// The wait that a `Retry-After` header asks for, in seconds or until a date (RFC 9110, section 10.2.3).
///
/// A date is taken against the server's own `Date` if it sent one, since the two clocks may differ.
pub fn retry_after(value: &str, server_date: Option<&str>, now: SystemTime) -> Option<Duration> {
    let value = value.trim();
    if !value.is_empty() && value.bytes().all(|byte| byte.is_ascii_digit()) {
        return Some(Duration::from_secs(value.parse().unwrap_or(u64::MAX)));
    }
    let now = server_date.and_then(http_date).unwrap_or_else(|| utc(now));
    Some(Duration::from_secs(http_date(value)?.seconds_since(now).max(0.0) as u64))
}

/// Reads the three forms of RFC 9110, section 5.6.7. In each the day comes before the year.
fn http_date(text: &str) -> Option<UtcTime> {
    let words = || text.split([' ', ',', '-']);
    let month = words().find_map(|word| MONTHS.iter().position(|month| *month == word))?;
    let clock: Option<Vec<u8>> =
        words().find(|word| word.contains(':'))?.split(':').map(|part| part.parse().ok()).collect();
    let [hour, minute, second] = clock?[..] else { return None };
    let mut numbers = words().filter_map(|word| word.parse::<u16>().ok());
    let (day, year) = (numbers.next()?.try_into().ok()?, i32::from(numbers.next()?));
    let year = match year {
        0..80 => year + 2000,
        80..100 => year + 1900,
        _ => year,
    };
    UtcTime::from_date_time(Date::from_ymd(year, month as u8 + 1, day)?, hour, minute, second.into())
}

#[cfg(test)]
mod tests {
    use std::time::UNIX_EPOCH;

    use super::*;

    #[test]
    fn retry_after_is_seconds_or_a_date_in_any_of_its_forms() {
        // 1994-11-06 08:49:00 UTC.
        let now = UNIX_EPOCH + Duration::from_secs(784_111_740);
        for (value, server_date, seconds) in [
            (" 120", None, Some(120)),
            ("99999999999999999999999", None, Some(u64::MAX)),
            ("Sun, 06 Nov 1994 08:49:37 GMT", None, Some(37)),
            ("Sunday, 06-Nov-94 08:49:37 GMT", None, Some(37)),
            ("Sun Nov  6 08:49:37 1994", None, Some(37)),
            ("Sun, 06 Nov 1994 08:49:37 GMT", Some("Sun, 06 Nov 1994 08:49:35 GMT"), Some(2)),
            ("Sat, 05 Nov 1994 08:49:37 GMT", None, Some(0)),
            ("-1", None, None),
            ("soon", None, None),
            ("", None, None),
        ] {
            assert_eq!(retry_after(value, server_date, now), seconds.map(Duration::from_secs), "{value}");
        }
    }
}
