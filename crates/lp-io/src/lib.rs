//! Readers and writers for MPS, LP and solution files.
