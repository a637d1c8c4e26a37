//! The study of 1997, shortened to its first day.

use std::fs;

use zenwet::demo::study::{self, Request, Study};

#[test]
fn the_study_solves_networks_says_it_is_simulated_and_ends_in_its_figures_and_table() {
    let folder = tempfile::tempdir().unwrap();
    let mut request = Request::new(Study::Ohtani1997, folder.path());
    request.days = Some(7);
    assert!(study::run(&request, &()).unwrap_err().to_string().contains("days"));
    request.days = Some(1);
    let outcome = study::run(&request, &()).unwrap();

    for (findings, clocks) in [(&outcome.kalman, "auto"), (&outcome.piecewise, "free")] {
        let summary = zenwet::open(&findings.files[0]).unwrap().summary;
        let network = summary.network.unwrap();
        assert_eq!((&*network.satellite_clocks, network.core.len(), findings.files.len()), (clocks, 8, 8));
        assert_eq!(summary.date.unwrap().ymd(), (1995, 4, 30));
        let (all, kagoshima) =
            (findings.against_soundings.overall, &findings.against_soundings.by_station["KAGO"]);
        println!(
            "{clocks}: {:.2} mm as measured, {:.2} mm corrected",
            all.uncorrected.rms_mm, all.corrected.rms_mm
        );
        assert!(all.corrected.n == 16 && all.corrected.rms_mm < all.uncorrected.rms_mm);
        assert!((kagoshima.height_difference_m.unwrap() - 441.0).abs() < 1.0);
        assert!(
            kagoshima.agreement.uncorrected.bias_mm < -3.0
                && kagoshima.agreement.corrected.bias_mm.abs() < 1.0
        );
    }
    let [kalman_mm, piecewise_mm] =
        [&outcome.kalman, &outcome.piecewise].map(|findings| findings.against_truth.overall.corrected.rms_mm);
    println!("against the truth: {kalman_mm:.2} and {piecewise_mm:.2} mm");
    assert!(kalman_mm < 0.6 && kalman_mm < piecewise_mm);

    assert!(
        outcome.figures.iter().any(|figure| figure.ends_with("scatter.svg")) && outcome.figures.len() >= 2
    );
    for path in outcome.figures.iter().chain([&outcome.report]) {
        assert!(fs::read_to_string(path).unwrap().to_lowercase().contains("simulated"), "{}", path.display());
    }
}
