use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;

#[derive(Clone, Debug, PartialEq, clap::ValueEnum)]
enum Mapping {
    Gmf,
    Niell,
}

#[derive(Args, Debug, Default, PartialEq)]
struct Options {
    #[arg(long)]
    zwd_noise: Option<f64>,
    #[arg(long)]
    mapping: Option<Mapping>,
    #[arg(long)]
    position: Option<String>,
    #[arg(long)]
    met: Vec<PathBuf>,
    #[arg(long)]
    offline: bool,
}

fn read_bytes(bytes: impl AsRef<[u8]>) -> Result<SettingsFile<Options, Options>> {
    read(&Source::bytes("network/settings.toml", bytes))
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
        ("met = ''", "it is empty"),
        ("met = \"C:\\data\"", "'single quotes'"),
    ] {
        let message = read_bytes(text).err().expect(text).to_string();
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
        let file = read_bytes(bytes).unwrap();
        let zwd_noise = Some(f64::from(noise) + 0.5);
        prop_assert_eq!(file.run, Options { zwd_noise, mapping: Some(Mapping::Niell), offline: true, ..Options::default() });
        let (position, met) = (Some("-1.5,2000,3".into()), vec!["network/météo".into(), "/Met".into()]);
        prop_assert_eq!(&file.stations["ZIMM"], &Options { position, met, ..Options::default() });
    }

    #[test]
    fn any_text_is_read_or_refused_with_its_line(text in r#"(met|stations|offline|zwd-noise|[\[\]{}=.,'"\n é1-]){0,24}"#) {
        if let Err(error) = read_bytes(&text) {
            prop_assert!(error.to_string().starts_with("network/settings.toml, line"), "{error}");
        }
    }
}
