//! The names of analysis centres, product lines and frames.

use std::path::Path;

/// A centre goes by its institute's name in one header and by its IGS code in another.
const ALIASES: [(&str, &[&str]); 8] = [
    ("COD", &["AIUB", "CODE", "COM"]),
    ("GRG", &["GRGS", "CNES", "CLS", "GRM"]),
    ("ESA", &["ESOC"]),
    ("GFZ", &["GBM", "GFM"]),
    ("WHU", &["WUM", "WHR"]),
    ("EMR", &["NRCAN", "NRC"]),
    ("JAX", &["JAXA", "JGX"]),
    ("IGS", &["IGR", "IGU"]),
];

/// One name for each centre; empty if the header has none.
pub(super) fn centre(name: &str) -> String {
    let name = name.trim().to_ascii_uppercase();
    let code = ALIASES.iter().find(|(_, aliases)| aliases.contains(&name.as_str())).map(|(code, _)| *code);
    code.unwrap_or(&name).chars().take(3).collect()
}

/// The product line, if the file still has its archive name: `COD0MGXFIN` or `IGR`. A centre's lines differ by
/// centimetres, and their headers do not tell them apart.
pub(super) fn line(path: &Path) -> Option<String> {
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
pub(super) fn maturity(path: &Path) -> u8 {
    match line(path) {
        Some(line) if line.ends_with("ULT") || line == "IGU" => 0,
        Some(line) if line.ends_with("RAP") || line == "IGR" => 1,
        _ => 2,
    }
}

/// The generation of a frame or antenna model: `14` for `IGb14`, `igs14_2134.atx` or `M14`.
pub(super) fn generation(name: &str) -> Option<&'static str> {
    let name = name.to_ascii_uppercase();
    let rest = ["IGS", "IGB", "IGC", "ITRF20", "ITR", "M", "I"]
        .iter()
        .find_map(|prefix| name.strip_prefix(prefix))?;
    ["05", "08", "14", "20", "R3"].into_iter().find(|generation| rest.starts_with(generation))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_told_apart_and_together() {
        assert_eq!([centre("GRGS"), centre("grg"), centre("AIUB")], ["GRG", "GRG", "COD"]);
        let lines = ["a/igr17212.clk.gz", "COD0MGXFIN_20260150000_01D_05M_ORB.SP3", "orbit.sp3", "軌道.sp3"];
        let lines = lines.map(|name| line(Path::new(name)));
        assert_eq!(lines.each_ref().map(Option::as_deref), [Some("IGR"), Some("COD0MGXFIN"), None, None]);
        assert_eq!(
            ["IGb08", "igs20_2400.atx", "ITRF2014", "UNDEF"].map(generation),
            [Some("08"), Some("20"), Some("14"), None]
        );
    }
}
