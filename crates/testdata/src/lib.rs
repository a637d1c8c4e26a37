//! Test macros for the real data in `$ZENWET_DATA`, else `../shared/data` beside the checkout.

use proc_macro::TokenStream;

/// Like `#[test]`, but ignored when the real data is absent. With `CI=true` it runs, and so fails.
#[proc_macro_attribute]
pub fn real_data_test(_arguments: TokenStream, function: TokenStream) -> TokenStream {
    let attributes = match env!("RUN_REAL_DATA_TESTS") {
        "true" => "#[test]",
        _ => "#[test] #[ignore = \"needs the real data: set ZENWET_DATA\"]",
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
