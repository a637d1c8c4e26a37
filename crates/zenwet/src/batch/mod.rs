//! Many station-days in one run.
