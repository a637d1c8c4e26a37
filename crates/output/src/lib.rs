//! Writers of zenwet: CSV, JSON, SINEX_TRO, COST-716, netCDF and the report.
//!
//! An internal part of `zenwet`, whose own crate is the supported interface.
