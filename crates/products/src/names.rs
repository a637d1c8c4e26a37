//! The names of analysis centres and product lines.

use std::path::Path;

use zenwet_core::time::Date;

/// A centre goes by its institute's name in one header and by its IGS code in another. Both are cut to three
/// letters, as some formats cut them: `AIUB`, `CNES`, `ESOC`, `NRCan`, `NOAA`, `SOPAC`, `Wuhan`.
const ALIASES: [(&str, &[&str]); 16] = [
    ("COD", &["AIU", "COM", "COR", "COF"]),
    ("EMR", &["NRC"]),
    ("ESA", &["ESO", "ESR", "ESU"]),
    ("GFZ", &["GBM", "GFM", "GFU"]),
    ("GOP", &[]),
    ("GRG", &["CNE", "CLS", "GRM"]),
    ("IAC", &[]),
    ("IGS", &["IGR", "IGU"]),
    ("JAX", &["JGX"]),
    ("JPL", &[]),
    ("MIT", &[]),
    ("NGS", &["NOA"]),
    ("SHA", &[]),
    ("SIO", &["SOP"]),
    ("USN", &[]),
    ("WHU", &["WUM", "WHR", "WUH"]),
];
const PRODUCT_ENDINGS: [&str; 10] = ["atx", "bia", "blq", "bsx", "clk", "dcb", "eph", "erp", "obx", "sp3"];
const PACKED_ENDINGS: [&str; 4] = ["bz2", "gz", "z", "zip"];

/// One name for each centre; empty if the header has none.
pub(crate) fn centre(name: &str) -> String {
    let name: String = name.trim().to_ascii_uppercase().chars().take(3).collect();
    let code = ALIASES.iter().find(|(_, aliases)| aliases.contains(&name.as_str())).map(|(code, _)| *code);
    code.map_or(name, str::to_owned)
}

/// Whether a name that [`centre`] gave is certainly a centre's, and not an unforeseen spelling.
pub(crate) fn is_known_centre(centre: &str) -> bool {
    ALIASES.iter().any(|(code, _)| *code == centre)
}

/// Whether a file is named as products are, so that other content must be damage.
pub(crate) fn has_product_ending(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
    let mut endings = name.split_once('.').into_iter().flat_map(|(_, endings)| endings.rsplit('.'));
    let ending = endings.find(|ending| !PACKED_ENDINGS.contains(ending)).unwrap_or_default();
    // As in `clk_30s`.
    PRODUCT_ENDINGS.contains(&ending.split('_').next().unwrap_or_default())
}

/// The first day that an archive name gives; none for a week's file.
pub(crate) fn date(path: &Path) -> Option<Date> {
    const GPS_WEEK_ZERO: Date = Date::from_mjd(44_244);
    let name = path.file_name()?.to_str()?;
    if line(path)?.len() > 3 {
        return Date::from_year_day(name[11..15].parse().ok()?, name[15..18].parse().ok()?);
    }
    let (week, weekday) = (name[3..7].parse::<i32>().ok()?, name[7..8].parse::<i32>().ok()?);
    (weekday < 7).then(|| GPS_WEEK_ZERO.plus_days(7 * week + weekday))
}

/// Whether a file's name holds this date, in any of the usual ways, and no period of several days such as `_03D_`.
pub(crate) fn is_of_one_day(path: &Path, date: Date) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let is_long_period =
        |part: &str| part.strip_suffix('D').and_then(|days| days.parse::<u8>().ok()) > Some(1);
    let ((year, month, day), (_, day_of_year), (week, weekday)) =
        (date.ymd(), date.year_day(), date.gps_week_day());
    let spellings = [
        format!("{year}{day_of_year:03}"),
        format!("{year}{month:02}{day:02}"),
        format!("{week:04}{weekday}"),
    ];
    let joined = name.replace(['-', '_', '.'], "");
    spellings.iter().any(|spelling| joined.contains(spelling)) && !name.split('_').any(is_long_period)
}

/// The product line, if the file still has its archive name: `COD0MGXFIN` or `IGR`. A centre's lines differ by
/// centimetres, and their headers do not tell them apart.
pub(crate) fn line(path: &Path) -> Option<String> {
    let name = path.file_name()?.to_str().filter(|name| name.is_ascii())?.to_ascii_uppercase();
    let are_digits = |range: std::ops::Range<usize>| {
        name.get(range).is_some_and(|part| part.bytes().all(|byte| byte.is_ascii_digit()))
    };
    if name.get(10..11) == Some("_") && are_digits(11..22) {
        Some(name[..10].to_owned())
    } else {
        (are_digits(3..8) && matches!(name.get(8..9), Some("." | "_")) && !are_digits(0..1))
            .then(|| name[..3].to_owned())
    }
}

/// 0 for ultra-rapid, 1 for rapid, 2 for final or unknown.
pub(crate) fn latency_class(path: &Path) -> u8 {
    match line(path) {
        Some(line) if line.ends_with("ULT") || line == "IGU" => 0,
        Some(line) if line.ends_with("RAP") || line == "IGR" => 1,
        _ => 2,
    }
}

#[cfg(test)]
mod tests {
    use zenwet_core::antenna::AntennaFamily;

    use super::*;

    #[test]
    fn names_are_told_apart_and_together() {
        assert_eq!([centre("GRGS"), centre("grg"), centre("AIUB")], ["GRG", "GRG", "COD"]);
        assert_eq!([centre("ESOC"), centre("ESO"), centre("NRCan"), centre("")], ["ESA", "ESA", "EMR", ""]);
        let dates =
            ["igr17212.clk.gz", "COD0MGXFIN_20260150000_01D_05M_ORB.SP3", "igs17217.erp", "joined.sp3"];
        let dates = dates.map(|name| date(Path::new(name)));
        assert_eq!(dates, [Date::from_ymd(2013, 1, 1), Date::from_ymd(2026, 1, 15), None, None]);
        let endings = ["igs17212.clk_30s.Z", "igs14.atx", "igs17212.sp3.md5", "sp3"];
        assert_eq!(endings.map(|name| has_product_ending(Path::new(name))), [true, true, false, false]);
        let lines = ["a/igr17212.clk.gz", "COD0MGXFIN_20260150000_01D_05M_ORB.SP3", "orbit.sp3", "軌道.sp3"];
        let lines = lines.map(|name| line(Path::new(name)));
        assert_eq!(lines.each_ref().map(Option::as_deref), [Some("IGR"), Some("COD0MGXFIN"), None, None]);
        assert_eq!(
            ["IGb08", "igs20_2400.atx", "ITRF2014", "UNDEF"]
                .map(|name| AntennaFamily::of(name).map(AntennaFamily::name)),
            [Some("08"), Some("20"), Some("14"), None]
        );
    }
}
