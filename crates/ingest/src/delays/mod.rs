//! Series of zenith delays: other people's, and zenwet's own CSV.
