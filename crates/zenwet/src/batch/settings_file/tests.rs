use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::{Effect, Mapping, ZwdNoise};

fn read_bytes(bytes: impl AsRef<[u8]>) -> Result<Request> {
    let file = SettingsFile::from_source(&Source::bytes("network/settings.toml", bytes))?;
    let mut request = Request::new(&["rinex"], "out");
    file.apply_general(&mut request);
    for (name, changes) in &file.sections {
        let settings = request.stations.entry(name.clone()).or_default();
        changes.iter().for_each(|change| change(settings));
    }
    Ok(request)
}

#[test]
fn other_keys_override_the_preset_wherever_it_stands() {
    let request =
        read_bytes("cutoff = 5\ngradient-noise = 1\npreset = 'ohtani1997'\nwithout = 'shapiro,Wind-Up'");
    let settings = request.unwrap().settings.estimation;
    assert_eq!((settings.cutoff_deg, settings.mapping), (5.0, Mapping::Cfa));
    assert_eq!(settings.without, [Effect::Shapiro, Effect::WindUp]);
}

#[test]
fn faults_name_their_line_and_remedy() {
    for (text, expected) in [
        ("\n\nzwd_nois = 3", "line 3: unknown key `zwd_nois`; did you mean `zwd-noise`?"),
        ("[station.ZIMM]", "line 1: unknown key `station`; did you mean `stations`?"),
        ("[ZIMM]\nmet = 'a'", "under [stations.NAME]"),
        ("[stations.ZIMM]\nmett = 'a'", "line 2: unknown key `mett`; did you mean `met`?"),
        ("[stations]\nZIMM = 3", "line 2: a station's settings go in a section"),
        ("[stations.ZIMM]\n[stations.zimm]", "station ZIMM has two sections"),
        ("zwd-noise = 3\nZWD_NOISE = 4", "`zwd-noise` is given twice"),
        ("\nzwd-noise = '3,5'", "line 2: `zwd-noise`: invalid value '3,5'"),
        ("mapping = 'lanyi'", "gmf, niell"),
        ("offline = 'perhaps'", "true or false"),
        ("[stations.ZIMM]\nfrom = 2020-06-25", "line 2: what holds from a date goes in a section"),
        ("[stations.ZIMM.from.2020-13-01]", "`2020-13-01` is not a date"),
        ("[stations.ZIMM.from.2020-177]\ncutoff = 5", "line 2: `cutoff` cannot hold from a date"),
        ("[stations.ZIMM.from.2020-177]\n[stations.ZIMM.from.2020-06-25]", "2020-06-25 has two sections"),
        ("centre = 'AB C'", "4 capital letters"),
        ("met = ''", "it is empty"),
        ("met = \"C:\\data\"", "'single quotes'"),
    ] {
        let error = read_bytes(text).expect_err(text);
        let message = error.to_string();
        assert!(message.starts_with(&format!(
            "{}, line {}:",
            error.file().unwrap().display(),
            error.line().unwrap()
        )));
        assert!(
            message.starts_with("network/settings.toml, line") && message.contains(expected),
            "{message}"
        );
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(5), ..ProptestConfig::default() })]

    #[test]
    fn every_way_of_saving_gives_the_same_settings(
        noise in 1u8..40,
        key in "[zZ][wW][dD][-_]noise",
        mapping in "[nN][iI]ell",
        quote in "['\"]|",
        line_end in "\n|\r\n|\r|[ \t]\n\n",
        encoding in 0..4,
    ) {
        let text = [
            "# Zürich",
            &format!("{key} = {quote}{noise}.5{quote}"),
            &format!("Mapping = ' {mapping}'"),
            "offline = true",
            "[Stations.zimm]",
            "position = [-1.5, 2_000, 3.0]",
            "met = ['météo', '/Met']",
        ]
        .join(&line_end);
        let bytes: Vec<u8> = match encoding {
            0 => text.into(),
            1 => format!("\u{feff}{text}").into(),
            2 => format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
            _ => text.chars().map(|latin_1| latin_1 as u8).collect(),
        };
        let request = read_bytes(bytes).unwrap();
        let (mut general, mut own) = (StationSettings::default(), StationSettings::default());
        general.estimation.zwd_noise = ZwdNoise::MmPerSqrtH(f64::from(noise) + 0.5);
        general.estimation.mapping = Mapping::Niell;
        own.estimation.position_m = Some([-1.5, 2000.0, 3.0]);
        own.weather.met = vec!["network/météo".into(), "/Met".into()];
        prop_assert!(request.downloads.offline);
        prop_assert_eq!((&request.settings, &request.stations["ZIMM"]), (&general, &own));
    }

    #[test]
    fn any_text_is_read_or_refused_with_its_line(text in r#"(met|stations|offline|zwd-noise|[\[\]{}=.,'"\n é1-]){0,24}"#) {
        if let Err(error) = read_bytes(&text) {
            prop_assert!(error.to_string().starts_with("network/settings.toml, line"), "{error}");
        }
    }
}
