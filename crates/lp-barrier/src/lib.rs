//! Tone's large-step barrier method and a predictor-corrector for linear programs.
