//! Scanning and parsing without compiling.
