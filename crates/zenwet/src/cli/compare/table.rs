//! A comparison's figures as a table for the terminal.

use crate::compare::{Against, Agreement, Comparison, Quantity, StationComparison, Statistics};

pub fn table(comparison: &Comparison) -> String {
    let Comparison { quantity, against, overall, by_station, by_hour, .. } = comparison;
    let width = by_station.keys().map(|name| name.chars().count()).fold(6, usize::max);
    let quantity = if *quantity == Quantity::Pwv { "PWV" } else { "ZTD" };
    let against = match against {
        Against::Sonde => "sonde",
        Against::Model => "model",
        _ => "reference",
    };
    let title = format!("{quantity} in mm, GNSS minus {against}");
    let mut lines = vec![
        format!("{title:0$}{1:>16}", width + 45, "at own height"),
        format!("{:width$}      n    bias     sd    RMS   corr  slope      bias    RMS", ""),
        row("all", overall, width),
    ];
    for (name, station) in by_station {
        lines.push(format!("{}  {}", row(name, &station.agreement, width), counterpart(station)));
    }
    lines.extend(by_hour.iter().map(|(hour, agreement)| row(&format!("{hour} UTC"), agreement, width)));
    lines.iter().map(|line| line.trim_end()).collect::<Vec<_>>().join("\n")
}

fn row(label: &str, agreement: &Agreement, width: usize) -> String {
    let Statistics { n, bias_mm, sd_mm, rms_mm, correlation, slope, .. } = agreement.corrected;
    let [correlation, slope] =
        [correlation, slope].map(|value| value.map_or("-".into(), |value| format!("{value:.3}")));
    format!(
        "{label:width$} {n:6} {bias_mm:+7.2} {sd_mm:6.2} {rms_mm:6.2} {correlation:>6} {slope:>6}   {:+7.2} {:6.2}",
        agreement.uncorrected.bias_mm, agreement.uncorrected.rms_mm
    )
}

fn counterpart(station: &StationComparison) -> String {
    let distance = station.distance_km.map(|km| format!("{km:.1} km away"));
    let height = (station.height_difference_m)
        .map(|rise_m| format!("{:.0} m {}", rise_m.abs(), if rise_m > 0.0 { "lower" } else { "higher" }));
    let name = Some(station.other.clone()).filter(|name| !name.is_empty());
    [name, distance, height].into_iter().flatten().collect::<Vec<_>>().join(", ")
}
