//! Presolve and postsolve of linear programs for barrier methods.
