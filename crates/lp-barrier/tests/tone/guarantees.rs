//! What the paper promises of the reported steps.

use std::io::Write;
use std::path::Path;

use lp_barrier::{Method, Step, StepKind};

use crate::interior::standard_form;
use crate::{assert_solves, fall, moves, optimum, options, traced};

/// Theorem 1, from Lemmas 2 and 4.
fn assert_theorem(steps: &[Step], label: &str) {
    assert!(moves(steps).count() > 20);
    for (before, step) in moves(steps) {
        let is_primal = step.kind == StepKind::Primal;
        assert_eq!(is_primal, step.p_norm.unwrap() >= 0.4);
        assert!(fall(before, step) >= if is_primal { 0.04 } else { 0.13 }, "{label}: {before:?} {step:?}");
        // Only a step that has moved x calls for a factorization.
        assert_eq!(step.factorizations - before.factorizations, usize::from(before.kind != StepKind::Dual));
    }
}

#[test]
fn every_step_of_algorithm_a_lowers_the_potential_by_a_constant() {
    for seed in 0..20 {
        let (model, point) = standard_form(seed);
        for start in [Some(&point), None] {
            let (outcome, steps) = traced(&model, start, &options(Method::ToneStrict));
            optimum(&model, &outcome, seed);
            assert_theorem(&steps, "seeded");
        }
    }
}

#[test]
fn the_artificial_start_is_exactly_central() {
    let (model, _) = standard_form(1);
    let (n, start) = (model.num_columns() as f64 + 2.0, traced(&model, None, &options(Method::ToneStrict)).1[0]);
    // The least that (2.8) can be at this gap, by Appendix 4.
    let least = n.sqrt() * start.gap.ln() + n * n.ln();
    assert!((start.potential.unwrap() - least).abs() < 1e-9 * least.abs());
}

#[test]
fn a_dual_step_shrinks_the_gap_3_19_and_4_2() {
    for (seed, theta, nu) in [(0, 1.0, 1.0), (1, 1.0, 3.0), (2, 2.0, 1.0), (3, 5.0, 2.0)] {
        let ((model, point), mut options) = (standard_form(seed), options(Method::ToneStrict));
        (options.tone.theta, options.tone.nu) = (Some(theta), nu);
        let (n, steps) = (model.num_columns() as f64, traced(&model, Some(&point), &options).1);
        let rho = theta * (n + nu * n.sqrt());
        let dual_steps: Vec<_> = moves(&steps).filter(|(_, step)| step.kind == StepKind::Dual).collect();
        assert!(dual_steps.len() > 5);
        for (before, step) in dual_steps {
            assert!(step.gap <= (n + 0.4 * n.sqrt()) / rho * before.gap && step.gap < before.gap / theta);
            assert!((step.mu * rho / step.gap - 1.0).abs() < 1e-12); // (3.16)
        }
    }
}

#[test]
fn the_practical_method_moves_one_point_at_a_time_and_lowers_the_potential() {
    for seed in 0..20 {
        let (model, point) = standard_form(seed);
        for start in [Some(&point), None] {
            let (outcome, steps) = traced(&model, start, &options(Method::Tone));
            optimum(&model, &outcome, seed);
            assert!(outcome.factorizations < 20 && outcome.iterations > 2 * outcome.factorizations);
            for (before, step) in moves(&steps) {
                let held =
                    |of: &Step| if step.kind == StepKind::Primal { of.dual_objective } else { of.primal_objective };
                assert!(fall(before, step) > 0.0 && (held(before) - held(step)).abs() < 1e-7, "{before:?} {step:?}");
            }
        }
    }
}

#[test]
fn theorem_1_holds_on_netlib() {
    let Some(data) = std::env::var_os("TONELP_DATA") else {
        return std::io::stderr().write_all(b"skipped: theorem_1_holds_on_netlib (TONELP_DATA is not set)\n").unwrap();
    };
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(data).join("models/netlib");
    let optima = [
        ("afiro", -464.753_142_857),
        ("adlittle", 225_494.963_162),
        ("blend", -30.812_149_845_8),
        ("sc105", -52.202_061_211_7),
        ("share2b", -415.732_240_741),
    ];
    for (name, objective) in optima {
        let model =
            lp_io::read_path(folder.join(format!("{name}.mps.bz2")), &lp_io::ReadOptions::default()).unwrap().model;
        assert_theorem(&assert_solves(&model, &options(Method::ToneStrict), objective, name), name);
        assert_solves(&model, &options(Method::Tone), objective, name);
    }
}
