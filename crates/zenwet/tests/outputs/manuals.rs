//! `zenwet completions` and `zenwet manual`.

use std::fs;
use std::path::Path;

use crate::{expect_status, listing, zenwet};

#[test]
fn every_shell_completes_commands_and_their_options() {
    for shell in ["bash", "zsh", "fish", "elvish", "powershell"] {
        let (script, _) = expect_status(&mut zenwet(Path::new("."), &format!("completions {shell}")), 0);
        assert!(script.contains("report") && script.contains("sonde-distance"), "{shell}");
    }
}

#[cfg(unix)]
#[test]
fn bash_completes_an_option() {
    let session = r#"eval "$("$0" completions bash)"
        COMP_WORDS=(zenwet report --sv); COMP_CWORD=2; _zenwet zenwet --sv report; echo "${COMPREPLY[@]}""#;
    let (offered, _) =
        expect_status(std::process::Command::new("bash").args(["-c", session, crate::ZENWET]), 0);
    assert_eq!(offered, "--svg\n");
}

#[test]
fn every_command_has_a_man_page_with_examples() {
    let folder = tempfile::tempdir().unwrap();
    expect_status(&mut zenwet(folder.path(), "manual --out man1"), 0);
    let pages = listing(&folder.path().join("man1"));
    assert!(pages.len() > 10 && pages.last().unwrap().ends_with("zenwet.1"), "{pages:?}");
    for page in &pages {
        let text = fs::read_to_string(page).unwrap();
        assert!(text.contains(".SH EXAMPLES\n.nf\n") && !text.contains("EXTRA"), "{}", page.display());
    }
    let (printed, _) = expect_status(&mut zenwet(folder.path(), "manual report"), 0);
    assert_eq!(printed, fs::read_to_string(folder.path().join("man1/zenwet-report.1")).unwrap());
    assert!(expect_status(&mut zenwet(folder.path(), "manual reprot"), 2).1.contains("report"));
}

#[test]
fn a_closed_pipe_is_an_ordinary_error() {
    for arguments in ["completions bash", "manual"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let (_, message) = expect_status(zenwet(Path::new("."), arguments).stdout(writer), 1);
        assert!(message.starts_with("error: cannot write to standard output"), "{message}");
    }
}
