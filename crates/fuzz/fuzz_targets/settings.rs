#![no_main]

use libfuzzer_sys::fuzz_target;
use zenwet::batch::{Request, SettingsFile};

fuzz_target!(|bytes: &[u8]| {
    let file = tempfile::NamedTempFile::with_suffix("-settings.toml").unwrap();
    std::fs::write(&file, bytes).unwrap();
    match SettingsFile::read(&file) {
        Ok(settings) => {
            let mut request = Request::new(&["rinex"], "results");
            settings.apply_general(&mut request);
            let _refusal_is_fine = settings.apply_sections(&mut request);
        }
        Err(error) => assert!(error.to_string().contains("settings.toml"), "no file is named in: {error}"),
    }
});
