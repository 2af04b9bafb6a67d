//! Pages and graphs.
