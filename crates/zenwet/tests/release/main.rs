//! What release 0.1.1 promised: its library, its command line and its files. Add to these tests, but change none.
//!
//! `scripts/record_release.py` made `fixtures/release-0.1.1` with that release's program.

mod commands;
mod files;
mod items;
mod library;
mod workplace;
