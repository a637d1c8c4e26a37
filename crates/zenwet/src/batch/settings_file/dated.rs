//! The sections `[stations.NAME.from.DATE]`, whose antenna and position hold from that day on.

use std::collections::BTreeMap;

use zenwet_core::time::Date;

use super::{TomlEntry, TomlText, flag};
use crate::settings::keys::{Change, installation_keys};
use crate::{Installation, Result, StationSettings};

pub const FROM: &str = "from";
const FORM: &str = "what holds from a date goes in a section such as [stations.ZIMM.from.2020-06-25]";

/// What one station's dated sections change.
#[derive(Default)]
pub struct DatedChanges(BTreeMap<Date, Vec<Change<Installation>>>);

impl DatedChanges {
    /// `lists` are the entries `from` of a station's section.
    pub(super) fn read(file: &TomlText, lists: Vec<TomlEntry>) -> Result<Self> {
        let (keys, mut dated) = (installation_keys(), Self::default());
        for list in lists {
            for section in file.entries(list, FORM)? {
                let (name, entries) = (section.0, file.entries(section, FORM)?);
                let date =
                    name.get_ref().trim().parse().map_err(|problem| file.error(name.span(), problem))?;
                if let Some((other, _)) =
                    entries.iter().find(|(name, _)| keys.iter().all(|key| key.name != flag(name)))
                {
                    let problem = format!(
                        "`{}` cannot hold from a date; only `antenna` and `position` can",
                        other.get_ref()
                    );
                    return Err(file.error(other.span(), problem));
                }
                if dated.0.insert(date, file.changes(&keys, entries, None)?).is_some() {
                    return Err(file.error(name.span(), format_args!("{date} has two sections; join them")));
                }
            }
        }
        Ok(dated)
    }

    /// What a section does not name stays as it was the day before.
    pub fn apply(&self, settings: &mut StationSettings) {
        for (&date, changes) in &self.0 {
            let mut installation = settings.installation_on(date);
            changes.iter().for_each(|change| change(&mut installation));
            settings.installations.insert(date, installation);
        }
    }
}
