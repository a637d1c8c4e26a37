//! Cargo compiles a dependency, and all that uses it, once for each set of its features. A build that includes this
//! empty crate has the features of `cargo test --workspace`, and so reuses its work.
//!
//! If the wheel or a check compiles dependencies again, compare `cargo tree --format '{p} {f}'` for the two
//! selections, and add what differs to this crate's manifest.
