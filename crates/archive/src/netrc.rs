//! Logins from a `.netrc` file.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

/// The `Authorization` header for a host. A `default` entry is passed over: its password names no host.
pub fn authorization(netrc: &str, host: &str) -> Option<String> {
    let mut words = words(netrc).into_iter();
    let (mut is_ours, mut login, mut password) = (false, None, None);
    while let Some(word) = words.next() {
        match word.as_str() {
            "machine" | "default" if is_ours => break,
            "machine" => is_ours = words.next()?.eq_ignore_ascii_case(host),
            "login" | "user" => login = words.next().filter(|_| is_ours),
            "password" => password = words.next().filter(|_| is_ours),
            "account" => drop(words.next()),
            _ => {}
        }
    }
    Some(format!("Basic {}", STANDARD.encode(format!("{}:{}", login?, password?))))
}

/// Words, bare or in double quotes, without comment lines and macros.
fn words(netrc: &str) -> Vec<String> {
    let mut words = Vec::new();
    let mut in_macro = false;
    for line in netrc.trim_start_matches('\u{feff}').lines().map(str::trim) {
        in_macro = line.starts_with("macdef") || (in_macro && !line.is_empty());
        if in_macro || line.starts_with('#') {
            continue;
        }
        let mut letters = line.chars();
        while let Some(first) = letters.find(|letter| !letter.is_whitespace()) {
            let mut word = String::new();
            if first == '"' {
                while let Some(letter) = letters.next().filter(|letter| *letter != '"') {
                    word.extend(if letter == '\\' { letters.next() } else { Some(letter) });
                }
            } else {
                word.push(first);
                word.extend(letters.by_ref().take_while(|letter| !letter.is_whitespace()));
            }
            words.push(word);
        }
    }
    words
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    /// The example of RFC 7617, section 2.
    const ALADDIN: &str = "Basic QWxhZGRpbjpvcGVuIHNlc2FtZQ==";

    #[test]
    fn only_the_named_machine_counts() {
        let netrc = "\u{feff}# machine b.example login no password no\r\n\
            machine a.example login machine password a\r\n\
            macdef init\nmachine b.example login no password no\n\n\
            machine B.example\n  login Aladdin\n  password \"open sesame\"\n\
            default login anyone password anything\n";
        assert_eq!(authorization(netrc, "b.example").as_deref(), Some(ALADDIN));
        assert_eq!(authorization(netrc, "c.example"), None);
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(5), ..ProptestConfig::default() })]

        #[test]
        fn any_quoted_password_survives(password in "\\PC{0,20}", other in "[!#-~]{1,12}") {
            let quoted = password.replace('\\', "\\\\").replace('"', "\\\"");
            let netrc = format!("machine a login a password {other}\nmachine b login me password \"{quoted}\"");
            let expected = format!("Basic {}", STANDARD.encode(format!("me:{password}")));
            prop_assert_eq!(authorization(&netrc, "b"), Some(expected));
        }
    }
}
