//! Product files made here, whose values are known.

use proptest::prelude::*;
use zenwet_core::constants::LIGHT_SPEED_M_PER_S;
use zenwet_core::diagnostic::Bearing;
use zenwet_core::frames::{Ecef, Geodetic};
use zenwet_core::products::Table;
use zenwet_core::satellite::{Satellite, System};
use zenwet_core::signal::Quantity;
use zenwet_ingest::products::{self, AntennaCatalogue, LoadingCatalogue, LoadingSite, Part, antenna_name};
use zenwet_ingest::{Kind, Loaded, Source};
use zenwet_testdata::{real_data, real_data_test};

use crate::{at, edited, sample, seeded};

fn source(name: &str) -> Source {
    Source::bytes(name, sample(name))
}

fn column<'a, T>(table: &'a Table<T>, satellite: &str) -> &'a [Option<T>] {
    &table.values[&satellite.parse().unwrap()]
}

fn present<T>(table: &Table<T>, satellite: &str) -> Vec<bool> {
    column(table, satellite).iter().map(Option::is_some).collect()
}

fn codes<T>(loaded: &Loaded<T>) -> Vec<&str> {
    loaded.diagnostics.iter().map(|diagnostic| &*diagnostic.code).collect()
}

fn assert_close(value: f64, expected: f64) {
    assert!((value - expected).abs() <= 1e-12 * expected.abs(), "{value} against {expected}");
}

#[test]
fn bad_orbit_records_are_left_out() {
    let loaded = products::read_orbits(&source("orbits.sp3")).unwrap();
    let orbits = &loaded.value;
    assert_eq!(
        (&*orbits.centre, &*orbits.frame, orbits.antenna_model.as_deref()),
        ("MADE", "IGS20", Some("IGS20_0001"))
    );
    assert_eq!(column(&orbits.positions_m, "G07")[0], Some(Ecef::new(15e6, -20e6, 9_000_500.0)));
    assert_close(column(&orbits.clocks.offsets_s, "G07")[0].unwrap(), -123.456_789e-6);
    assert_eq!(present(&orbits.positions_m, "E11"), [true, false, false]);
    assert_eq!(present(&orbits.clocks.offsets_s, "G07"), [true, false, false]);
    assert_eq!(codes(&loaded), ["orbit_manoeuvre"]);
}

#[test]
fn records_without_their_epoch_line_go_to_no_other_epoch() {
    let text = edited("orbits.sp3", "*  2031  3  4  0 15  0.00000000\n", "");
    let loaded = products::read_orbits(&Source::bytes("x", text)).unwrap();
    assert_eq!(loaded.value.positions_m.epochs, [at(0), at(1800)]);
    assert_eq!(column(&loaded.value.positions_m, "G07")[0].unwrap().x, 15e6);
    assert_eq!(codes(&loaded), ["orbit_record_undated", "orbit_manoeuvre", "orbit_epochs_missing"]);
}

#[test]
fn clocks_come_with_their_wide_lane_biases() {
    let loaded = products::read_clocks(&source("clocks.clk")).unwrap();
    let clocks = &loaded.value;
    assert_eq!((&*clocks.centre, clocks.antenna_model.as_deref()), ("MAD", Some("igs20_0001.atx")));
    assert_eq!(column(&clocks.offsets_s, "G07"), [Some(-0.111_222_333_444e-3), Some(-0.111_222_333_555e-3)]);
    assert_eq!(column(&clocks.offsets_s, "E11"), [Some(0.5e-5), None]);
    assert_eq!(format!("{:?}", clocks.wide_lane_biases_cycles), "{G07: -1.25}");
    assert_eq!(codes(&loaded), ["clock_record_unusable"]);
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn clock_records_may_come_in_any_order_and_layout(
        records in prop::collection::btree_map((0..5i32, 1..5u8), (-0.5..0.5f64, 0..3usize), 1..20)
            .prop_map(Vec::from_iter).prop_shuffle(),
        name_width in prop::sample::select(&[4, 9][..]),
    ) {
        let mut text = sample("clocks.clk").split_inclusive("END OF HEADER\n").next().unwrap().to_owned();
        for ((second, number), (mantissa, blanks)) in &records {
            let name = format!("G{number:02}");
            text += &format!("AS {name:name_width$} 2031 03 04 00 00 {second:2}.000000  1 {:blanks$}{mantissa:.12}E-03\n", "");
        }
        let table = products::read_clocks(&Source::bytes("x", text)).unwrap().value.offsets_s;
        prop_assert_eq!(table.values.values().flatten().flatten().count(), records.len());
        for ((second, number), (mantissa, _)) in records {
            let column = &table.values[&Satellite::new(System::Gps, number).unwrap()];
            prop_assert_eq!(column[table.epochs.binary_search(&at(second)).unwrap()], format!("{mantissa:.12}e-3").parse().ok());
        }
    }
}

#[test]
fn biases_are_in_metres_and_of_satellites_only() {
    let metres_per_ns = LIGHT_SPEED_M_PER_S * 1e-9;
    let records = products::read_biases(&source("biases.bia")).unwrap().value.records;
    let [code, phase, difference, unknown] = &records[..] else { panic!("{records:?}") };
    assert_close(code.value_m, 2.5 * metres_per_ns);
    assert_eq!(code.validity, Some((at(0), at(86_400))));
    assert_close(phase.value_m, 0.5 * LIGHT_SPEED_M_PER_S / 1575.42e6);
    assert_eq!(format!("{:?}", (difference.observable, difference.relative_to)), "(C1C, Some(C1W))");
    assert!(unknown.value_m.is_nan());

    let records = products::read_biases(&source("biases.dcb")).unwrap().value.records;
    let named = records
        .iter()
        .map(|bias| format!("{} {}-{}", bias.satellite, bias.observable, bias.relative_to.unwrap()));
    assert_eq!(named.collect::<Vec<_>>(), ["G07 C1W-C1C", "R02 C1P-C1C"]);
    assert_close(records[0].value_m, -1.5 * metres_per_ns);
    assert_eq!(records[0].validity, Some((at(-3 * 86_400), at(28 * 86_400))));
}

#[test]
fn the_pole_is_in_arcseconds() {
    for name in ["pole.erp", "pole.finals"] {
        let samples = products::read_pole(&source(name)).unwrap().value;
        assert_eq!((samples.len(), samples[0].mjd), (2, at(0).mjd()), "{name}");
        assert_close(samples[0].x_arcsec, -0.012_345);
        assert_close(samples[1].y_arcsec, 0.4);
    }
}

#[test]
fn attitude_is_scalar_first_and_of_unit_length() {
    let loaded = products::read_attitudes(&source("attitude.obx")).unwrap();
    assert_eq!(column(&loaded.value, "G07"), [Some([0.6, 0.0, -0.8, 0.0]), None]);
    assert_eq!(codes(&loaded), ["attitude_record_unusable"]);
}

#[test]
fn a_peek_tells_centre_and_span() {
    for (name, centre, last_s, spacing_s) in [
        ("orbits.sp3", "MADE", Some(1800), Some(900.0)),
        ("clocks.clk", "MAD", None, Some(30.0)),
        ("biases.bia", "MAD", Some(86_400), None),
        ("attitude.obx", "MADE", Some(30), Some(30.0)),
        ("pole.erp", "", Some(86_400), Some(86_400.0)),
    ] {
        let found = products::peek(&source(name), source(name).kind().unwrap()).unwrap();
        assert_eq!(
            (&*found.centre, found.first, found.last, found.spacing_s),
            (centre, Some(at(0)), last_s.map(at), spacing_s)
        );
    }
}

#[test]
fn antennas_are_found_by_name_and_date() {
    let catalogue = AntennaCatalogue::read(&source("antennas.atx")).unwrap().value;
    assert_eq!(catalogue.model(), Some("IGS20_0001"));
    let name = antenna_name("madeup_choke dome");
    let calibration = catalogue.receiver(&name).unwrap().unwrap();
    let [centre] = &calibration.phase_centres[..] else { panic!("{calibration:?}") };
    assert_eq!((calibration.angle_step_deg, calibration.azimuth_step_deg), (45.0, 180.0));
    assert_close(centre.offset_m[2], 0.09);
    assert_close(centre.variations_m[1], -0.004);
    assert_eq!(centre.variations_by_azimuth_m[5], 0.0035);
    assert_eq!(catalogue.receiver(&antenna_name("MADEUP_CHOKE")).unwrap(), None);
    assert_eq!(catalogue.near_matches(&antenna_name("MADEUP-CHOKE"), 1), [name]);
    let spacecraft = |first_s| {
        catalogue
            .satellites(at(first_s), at(0))
            .unwrap()
            .into_iter()
            .map(|antenna| antenna.spacecraft)
            .collect::<Vec<_>>()
    };
    assert_eq!(spacecraft(0), ["G902"]);
    assert_eq!(spacecraft(-86_400), ["G901", "G902"]);
}

#[test]
fn the_last_step_in_azimuth_counts() {
    let text = edited("antennas.atx", "     0.0  90.0", &format!("{:60}DAZI\n     0.0  90.0", "     0.0"));
    let catalogue = AntennaCatalogue::read(&Source::bytes("x", text)).unwrap().value;
    let calibration = catalogue.receiver(&antenna_name("MADEUP_CHOKE DOME")).unwrap().unwrap();
    assert_eq!(
        (calibration.azimuth_step_deg, calibration.phase_centres[0].variations_by_azimuth_m.len()),
        (0.0, 0)
    );
}

#[test]
fn a_label_written_twice_starts_one_antenna() {
    let text = edited("antennas.atx", "001A TYPE / SERIAL NO", "001A TYPE / SERIAL NO TYPE / SERIAL NO");
    let catalogue = AntennaCatalogue::read(&Source::bytes("x", text)).unwrap().value;
    assert_eq!(catalogue.satellites(at(-86_400), at(0)).unwrap().len(), 2);
}

#[test]
fn a_radome_is_found_in_any_column() {
    for (text, name) in [
        ("ABC1.00         DOME", "ABC1.00 DOME"),
        (" abc1.00 dome", "ABC1.00 DOME"),
        ("SIXTEEN_LETTERS_DOME", "SIXTEEN_LETTERS_ DOME"),
        ("ABC1.00", "ABC1.00 NONE"),
        ("DORNE MARGOLIN T", "DORNE MARGOLIN T NONE"),
        ("                NONE", " NONE"),
        ("TPSCR.G5        GSI", "TPSCR.G5 GSI"),
        ("DORNE MARGOLIN ASH", "DORNE MARGOLIN ASH NONE"),
        ("DORNE MARGOLIN TRIM", "DORNE MARGOLIN TRIM NONE"),
        ("DORNE MARGOLIN TSCIS", "DORNE MARGOLIN T SCIS"),
        ("4000ST L1/L2 GEOD", "4000ST L1/L2 GEOD NONE"),
        ("TR GEOD L1/L2 W/O GP", "TR GEOD L1/L2 W/O GP NONE"),
        ("LEICA AT303     LEIC", "LEICA AT303 LEIC"),
    ] {
        assert_eq!(antenna_name(text).to_string(), name);
    }
}

#[real_data_test("antex/igs05_1627")]
fn antennas_are_the_same_whether_expected_or_not() {
    let source = Source::file(real_data!("antex/igs05_1627.atx.gz"));
    let all = AntennaCatalogue::read(&source).unwrap().value;
    let some = AntennaCatalogue::read_expecting(&source, |model| model.len() % 2 == 0).unwrap().value;
    assert!(all.receiver_names().len() > 100);
    for name in all.receiver_names() {
        assert_eq!(some.receiver(name).unwrap().unwrap(), all.receiver(name).unwrap().unwrap());
    }
}

#[test]
fn a_place_in_the_header_hides_no_site() {
    let text = edited("loading.blq", "$$ END HEADER", "$$ Around lon/lat: 139.0 36.0\n$$ END HEADER");
    let catalogue = LoadingCatalogue::read(&Source::bytes("x", text)).unwrap().value;
    let (LoadingSite { record, .. }, _) =
        catalogue.nearest(&Geodetic::from_degrees(36.0, 139.0, 0.0)).unwrap().unwrap();
    assert_eq!(record.amplitudes_m[0][0], 0.011);
}

#[test]
fn loading_is_found_by_place() {
    let catalogue = LoadingCatalogue::read(&source("loading.blq")).unwrap().value;
    let (LoadingSite { record, .. }, distance_m) =
        catalogue.nearest(&Geodetic::from_degrees(-20.01, -10.0, 3000.0)).unwrap().unwrap();
    assert_eq!((&*record.name, record.amplitudes_m[1][0], record.phases_deg[2][10]), ("TWIN", 0.022, -160.0));
    assert!((distance_m - 1113.2).abs() < 0.1);
    assert_eq!(catalogue.records().unwrap().len(), 3);
}

fn cut(name: &str, before: &str) -> Source {
    Source::bytes("x", sample(name).rsplit_once(before).unwrap().0)
}

/// The one thing that is said of its damage.
#[track_caller]
fn damage<T>(loaded: &Loaded<T>) -> &str {
    let damage: Vec<_> = loaded.diagnostics.iter().filter(|said| said.bearing == Bearing::BadInput).collect();
    let [said] = damage[..] else { panic!("{damage:?}") };
    &said.message
}

#[test]
fn a_file_cut_short_gives_what_it_holds() {
    let orbits = products::read_orbits(&cut("orbits.sp3", "00.000000   9100")).unwrap();
    assert!(damage(&orbits).starts_with("x, line 17: the file is cut short within its 3 epochs"));
    assert_eq!(present(&orbits.value.positions_m, "G07"), [true, true, false]);
    let clocks = products::read_clocks(&cut("clocks.clk", "E-03")).unwrap();
    assert!(damage(&clocks).starts_with("x, line 12: the file is cut short"));
    assert_eq!(clocks.value.offsets_s.epochs, [at(0)]);
    let biases = products::read_biases(&cut("biases.bia", "%=END")).unwrap();
    assert!(damage(&biases).contains("cut short") && biases.value.records.len() == 4);
    let rows = "version 2\nMJD Xpole Ypole UT1-UTC LOD\n60000.50 1 2 3 4\n60001.50 5 6 7";
    let pole = products::read_pole(&Source::bytes("x", rows)).unwrap();
    assert!(damage(&pole).starts_with("x, line 4: the last line is cut short") && pole.value.len() == 2);
    let attitude = products::read_attitudes(&cut("attitude.obx", "%END")).unwrap();
    assert!(damage(&attitude).contains("cut short") && present(&attitude.value, "G07")[0]);
    let antennas = AntennaCatalogue::read(&cut("antennas.atx", "END OF ANTENNA")).unwrap();
    assert!(damage(&antennas).contains("cut short within an antenna"));
    assert_eq!((antennas.value.satellite_count(), antennas.value.receiver_names().len()), (2, 0));
    let loading = LoadingCatalogue::read(&cut("loading.blq", "-160.0")).unwrap();
    assert!(damage(&loading).contains("a row of 11 numbers") && loading.value.records().unwrap().len() < 3);
}

#[test]
fn a_garbled_record_costs_no_other() {
    let text = edited("clocks.clk", "-0.111222333555E-03", "-0.111222#33555E-03")
        .replace("                NaN", " 0.600000000000E-05");
    let clocks = products::read_clocks(&Source::bytes("x", text)).unwrap();
    assert!(damage(&clocks).starts_with("x, line 12: a garbled record"));
    assert_eq!(column(&clocks.value.offsets_s, "E11"), [Some(0.5e-5), Some(0.6e-5)]);
    let pole = products::read_pole(&Source::bytes("x", edited("pole.erp", "400000", "4000000"))).unwrap();
    assert!(damage(&pole).starts_with("x, line 6: a garbled record") && pole.value.len() == 1);
    // Without its code bias, the satellite's phase bias would give wrong integers.
    let biases =
        products::read_biases(&Source::bytes("x", sample("biases.bia").replacen(" ns ", " n# ", 1))).unwrap();
    assert!(damage(&biases).contains("a garbled record") && !biases.value.records.is_empty());
    assert!(biases.value.records.iter().all(|bias| bias.observable.quantity == Quantity::Code));
}

#[test]
fn banners_and_trailers_are_passed_over() {
    let read = |source: &Source| match source.kind().unwrap() {
        Kind::Orbits => products::read_orbits(source).unwrap().map(|value| format!("{value:?}")),
        Kind::Clocks => products::read_clocks(source).unwrap().map(|value| format!("{value:?}")),
        Kind::Biases => products::read_biases(source).unwrap().map(|value| format!("{value:?}")),
        Kind::Attitude => products::read_attitudes(source).unwrap().map(|value| format!("{value:?}")),
        Kind::Pole => products::read_pole(source).unwrap().map(|value| format!("{value:?}")),
        Kind::Loading => {
            LoadingCatalogue::read(source).unwrap().map(|sites| format!("{:?}", sites.records().unwrap()))
        }
        _ => AntennaCatalogue::read(source)
            .unwrap()
            .map(|all| format!("{:?}", all.satellites(at(0), at(0)).unwrap())),
    };
    for name in [
        "orbits.sp3",
        "clocks.clk",
        "biases.bia",
        "biases.dcb",
        "attitude.obx",
        "pole.erp",
        "loading.blq",
        "antennas.atx",
    ] {
        let text =
            format!("From: the archive\n##########\n\n{}*****\nProduced in 2031\nEND OF FILE", sample(name));
        let (wrapped, plain) = (read(&Source::bytes("x", text)), read(&source(name)));
        assert_eq!((&wrapped.value, codes(&wrapped)), (&plain.value, codes(&plain)), "{name}");
    }
}

#[test]
fn joined_products_are_read_one_by_one() {
    for name in ["orbits.sp3", "clocks.clk", "biases.bia", "attitude.obx"] {
        let first = if name == "orbits.sp3" { sample(name).trim_end().to_owned() } else { sample(name) };
        let joined = Source::bytes("x", first + &sample(name).replace("2031", "2032"));
        let parts = products::peek_joined(&joined, joined.kind().unwrap()).unwrap();
        let years = parts.iter().map(|part| part.as_ref().unwrap().first.unwrap().date().ymd().0);
        assert_eq!(years.collect::<Vec<_>>(), [2031, 2032], "{name}");
        if name == "orbits.sp3" {
            let second = products::read_orbits(Part::new(&joined, parts[1].as_ref().unwrap())).unwrap();
            assert_eq!(second.value.positions_m.epochs.first(), parts[1].as_ref().unwrap().first.as_ref());
            assert_eq!(
                codes(&products::read_orbits(&joined).unwrap()),
                ["orbit_manoeuvre", "joined_products_unread"]
            );
        }
    }
}

#[test]
fn each_table_of_a_loading_file_has_its_own_convention() {
    let with_motion =
        edited("loading.blq", "$$ END HEADER", "$$ CMC:  YES (corr.tide centre of mass)\n$$ END HEADER");
    let without = "$$ COLUMN ORDER:  M2  S2\n".to_owned() + &sample("loading.blq").replace("-20.0", "-30.0");
    let catalogue = LoadingCatalogue::read(&Source::bytes("x", with_motion + &without)).unwrap().value;
    let site = |latitude_deg| {
        catalogue.nearest(&Geodetic::from_degrees(latitude_deg, -10.0, 0.0)).unwrap().unwrap().0
    };
    assert!(site(-20.0).has_geocentre_motion && !site(-30.0).has_geocentre_motion);
}

#[real_data_test("formats/field", "formats/sp3/co108870")]
fn products_as_they_are_in_the_field() {
    let field = |name: &str| Source::file(real_data!("formats/field").join(name));
    let antennas = AntennaCatalogue::read(&field("gnssant_ext.atx")).unwrap().value;
    let without_azimuths = antennas.receiver(&antenna_name("ANN_MB_00_C")).unwrap().unwrap();
    assert_eq!((without_azimuths.azimuth_step_deg, without_azimuths.phase_centres.len()), (0.0, 2));
    let loading = LoadingCatalogue::read(&field("ocean_loading.blq")).unwrap();
    assert_eq!((loading.value.records().unwrap().len(), loading.diagnostics.len()), (4, 0));
    let unfit = products::peek(&field("GRAA_07_080.sp3"), Kind::Orbits).unwrap().unfit;
    assert!(unfit.unwrap().problem.contains("low orbiter"));
    let broadcast_clocks = Source::file(real_data!("formats/sp3/co108870.sp3"));
    assert!(products::peek(&broadcast_clocks, Kind::Orbits).unwrap().has_broadcast_clocks);
}

#[test]
fn damage_is_named_with_its_line() {
    for (text, message) in [
        (sample("orbits.sp3").split("PG07").next().unwrap().to_owned(), "cut short within its 3 epochs"),
        (edited("antennas.atx", "   -4.00", "   -4,00"), "line 37: expected a variation"),
        (
            edited("antennas.atx", "     1.4", "     2.0"),
            "ANTEX version 2.0 is not read; use the ANTEX 1.4 edition",
        ),
        (edited("attitude.obx", "ECEF", "ECI"), "not given in an Earth-fixed frame"),
    ] {
        let error = crate::contract::any_file(&Source::bytes("x", text)).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
    let page = products::read_orbits(&Source::bytes("x", "<html>Log in</html>")).unwrap_err();
    assert!(page.to_string().starts_with("x, line 1: it is a web page, not an SP3 orbit file"));
}
