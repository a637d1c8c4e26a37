#![no_main]

#[path = "../../archive/src/netrc.rs"]
mod netrc;
#[allow(dead_code)]
#[path = "../../archive/src/template.rs"]
mod template;

use libfuzzer_sys::fuzz_target;
use zenwet_core::time::Date;

fuzz_target!(|text: &str| {
    let _ = netrc::authorization(text, "login.example");
    let _ = template::Values::of_day(Date::from_mjd(59_025)).fill(text);
});
