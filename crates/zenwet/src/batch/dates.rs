//! Signs that a day has failed because its epochs bear the wrong date.

use std::time::{SystemTime, UNIX_EPOCH};

use zenwet_core::time::Date;

use super::names::named_date;
use super::task::Task;

/// The GPS week number has ten bits, so old receivers and converters lose this many days.
const ROLLOVER_DAYS: i32 = 1024 * 7;
const UNIX_EPOCH_MJD: i32 = 40_587;

/// What contradicts the date of a task's epochs, with the remedy.
pub fn wrong_date(task: &Task, has_orbits: impl Fn(Date) -> bool) -> Option<String> {
    let file = task.files.iter().find(|file| file.span.days.contains(&task.date))?;
    let is_other = |date: &Date| !(file.span.first.date()..=file.span.last.date()).contains(date);
    let named = named_date(&file.path).filter(is_other).map(|date| (date, "its name says"));
    let stated = file
        .stated_first_epoch
        .map(|time| (time.date(), "its header says"))
        .filter(|(date, _)| is_other(date));
    let mut rolled = [ROLLOVER_DAYS, -ROLLOVER_DAYS].into_iter().map(|days| task.date.plus_days(days));
    let evidence =
        named.or(stated).or_else(|| Some((rolled.find(|date| has_orbits(*date))?, "the products are of")));
    let sign = match evidence {
        Some((date, source)) if (date.mjd() - task.date.mjd()).abs() == ROLLOVER_DAYS => {
            format!("but {source} {date}, 1024 weeks away, as after a GPS week rollover")
        }
        Some((date, source)) => format!("but {source} {date}"),
        None => {
            today().filter(|today| today.plus_days(1) < task.date).map(|_| "which is in the future".into())?
        }
    };
    Some(format!(
        "{}: the date may be wrong: its epochs are of {}, {sign}; if so, convert it again with the right date",
        file.path.display(),
        task.date
    ))
}

pub fn today() -> Option<Date> {
    let days = SystemTime::now().duration_since(UNIX_EPOCH).ok()?.as_secs() / 86_400;
    Some(Date::from_mjd(UNIX_EPOCH_MJD).plus_days(days.try_into().ok()?))
}
