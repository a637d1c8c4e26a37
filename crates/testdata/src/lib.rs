//! Test macros for the real data in `$ZENWET_DATA`, else `../shared/data` beside the checkout.

use proc_macro::{TokenStream, TokenTree};

/// What a test needs unless it says otherwise: the station-days, with their antenna and loading files.
const USUAL: [&str; 4] = ["days/", "antex/igs14_2134", "antex/igs0", "tides/fes2004_3247"];

/// Like `#[test]`, but ignored when a file that it needs is absent. With `CI=true` it runs, and so fails.
///
/// The arguments are beginnings of names in `fixtures/real-files.tsv`. With none, the test needs the usual
/// files, for which `..` stands in a list: `#[real_data_test(.., "met/tucson")]`.
#[proc_macro_attribute]
pub fn real_data_test(arguments: TokenStream, function: TokenStream) -> TokenStream {
    let mut needs = if arguments.is_empty() { USUAL.map(String::from).to_vec() } else { Vec::new() };
    for token in arguments {
        match token {
            TokenTree::Literal(text) => needs.push(text.to_string().trim_matches('"').to_owned()),
            TokenTree::Punct(mark) if mark == '.' => needs.extend(USUAL.map(String::from)),
            TokenTree::Punct(mark) if mark == ',' => {}
            other => panic!("`{other}` is neither a name in quotes nor `..`"),
        }
    }
    let first_of = |names: &'static str, need: &str| names.split('\t').find(|name| name.starts_with(need));
    for need in &needs {
        assert!(first_of(env!("REAL_FILES"), need).is_some(), "fixtures/real-files.tsv has no `{need}`");
    }
    let attributes = match needs.iter().find_map(|need| first_of(env!("EXCUSED_FILES"), need)) {
        None => "#[test]".to_owned(),
        Some(name) => format!("#[test] #[ignore = \"needs {name}: see docs/contributing.md\"]"),
    };
    let mut test: TokenStream = attributes.parse().expect("the attributes are valid Rust");
    test.extend(function);
    test
}

/// `real_data!("days/2016-001")` is the `PathBuf` of that file or folder. Panics if it is absent.
#[proc_macro]
pub fn real_data(relative_path: TokenStream) -> TokenStream {
    let folder = env!("REAL_DATA_FOLDER");
    format!(
        "{{
            let path = ::std::path::Path::new({folder:?}).join({relative_path});
            assert!(path.exists(), \"{{}} is absent: set ZENWET_DATA to the real data\", path.display());
            path
        }}"
    )
    .parse()
    .expect("the argument is an expression")
}
