//! Surface weather and soundings.
