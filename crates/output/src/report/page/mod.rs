//! The HTML page. The template escapes everything but the figures and the data, which have escaped their own text.

mod data;
mod views;

use minijinja::{Environment, UndefinedBehavior, Value, context};

use super::allowance::MOST_PANELS;
use super::content::Report;
use super::figures::Figures;
use super::paths::without_folders;
use super::remarks::{Remarks, fold};
pub use data::LineData;

/// With more stations than this, each one's details start folded and the table gets a search box.
const FEW_STATIONS: usize = 8;
/// With more solutions than this, their residuals are not drawn on the page, where each takes 17 kB.
const MOST_RESIDUAL_FIGURES: usize = 50;
const FAILURES_SHOWN: usize = 20;

const SCRIPT: &str = concat!(
    include_str!("script/data.js"),
    include_str!("script/draw.js"),
    include_str!("script/axes.js"),
    include_str!("script/view.js"),
    include_str!("script/panels.js"),
    include_str!("script/map.js"),
    include_str!("script/stripes.js"),
    include_str!("script/station.js"),
    include_str!("script/climate.js"),
    include_str!("script/page.js"),
);

/// Whether the page has the panels of PWV, and whether it has the figures of residuals.
pub fn shows(report: &Report) -> [bool; 2] {
    [report.stations.len() <= MOST_PANELS, report.solutions().count() <= MOST_RESIDUAL_FIGURES]
}

pub fn render(report: &Report, figures: &Figures) -> Result<String, minijinja::Error> {
    let mut templates = Environment::new();
    templates.set_undefined_behavior(UndefinedBehavior::Strict);
    templates.set_trim_blocks(true);
    templates.set_lstrip_blocks(true);
    templates.add_template("page.html", include_str!("page.html"))?;

    let (stations, [has_panels, has_residuals]) = (&report.stations, shows(report));
    let paths = || report.paths.iter().map(String::as_str);
    let remarks_of = |warnings: &[_]| {
        let mut remarks = Remarks::default();
        warnings.iter().for_each(|told| remarks.add(None, told, paths()));
        remarks
    };
    let (general, own) =
        (remarks_of(&report.warnings), Vec::from_iter(stations.iter().map(|one| remarks_of(&one.warnings))));
    let lines = || {
        stations
            .iter()
            .flat_map(|one| one.solutions.iter().map(|line| (Some(one.name.as_str()), &line.pooled)))
    };
    let of_stations = stations.iter().zip(&own).map(|(one, own)| (Some(one.name.as_str()), own));
    let warnings = fold(
        lines().map(|(name, pooled)| (name, &pooled.warnings)).chain(of_stations).chain([(None, &general)]),
    );

    let has_map = stations.iter().filter(|station| station.site.is_some()).count() > 1;
    let station_view = |(index, station)| {
        views::station(station, &own[index], figures.residuals.get(index).filter(|_| has_residuals))
    };
    templates.get_template("page.html")?.render(context! {
        style => include_str!("page.css"),
        script => SCRIPT,
        data => data::json(report, has_map),
        version => env!("CARGO_PKG_VERSION"),
        subject => views::subject(stations),
        period => views::period(report.solutions()),
        key_figures => views::key_figures(report),
        simulation_notice => report.simulation_notice,
        reference => report.reference,
        has_map,
        has_residuals,
        has_many_stations => stations.len() > FEW_STATIONS,
        has_soundings => stations.iter().any(|station| !station.soundings.is_empty()),
        has_other_stations => stations.iter().any(|station| station.other.is_some()),
        has_changes => report.solutions().any(|solution| solution.change_count > 0),
        is_height_corrected => report.comparisons.iter().any(|comparison| comparison.overall.is_height_corrected()),
        failures => report.failures.iter().take(FAILURES_SHOWN).map(|text| without_folders(text, paths())).collect::<Value>(),
        more_failures => report.failures.len().saturating_sub(FAILURES_SHOWN),
        warnings,
        notes => fold(lines().map(|(name, pooled)| (name, &pooled.notes))),
        water_vapour => if has_panels { &figures.water_vapour[..] } else { &[] },
        scatter => figures.scatter,
        comparisons => report.comparisons.iter().map(|comparison| views::comparison(comparison, stations)).collect::<Value>(),
        stations => stations.iter().enumerate().map(station_view).collect::<Value>(),
    })
}
