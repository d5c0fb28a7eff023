//! What a solve tells about itself: while it runs, when it is cut short, and when it is not verified.

use std::ops::ControlFlow;
use std::time::Duration;

use tonelp::verify::rule;
use tonelp::{BasisReason, Col, CrossoverStop, Event, Method, Model, Options, Outlook, Phase, Settled, Solver, Status};

use crate::amplified::reach_probability;
use crate::generate::{Case, grid, packing};
use crate::hard::sliver;
use crate::oracle::truth;
use crate::verify::{TOLERANCE, options, variants};

/// The outlook after each number of iterations that does not finish the solve.
fn outlooks(model: &Model, mut options: Options) -> Vec<Option<Outlook>> {
    let at_limit = |limit: usize| {
        options.iteration_limit = Some(limit);
        let report = Solver::new(options.clone()).solve(model).unwrap();
        let is_near = report.errors.is_some_and(|errors| errors.worst() <= TOLERANCE);
        assert!(is_near || report.outlook != Some(Outlook::WithinTolerance));
        (report.solution.status == Status::IterationLimit).then_some(report.outlook)
    };
    (0..).map_while(at_limit).collect()
}

#[test]
fn every_claim_meets_the_rule() {
    for (seed, options) in (0..150).flat_map(|seed| variants(Method::Auto).map(|options| (seed, options))) {
        let model = Case::known(seed, 12).model();
        let solution = Solver::new(options).solve(&model).unwrap().solution;
        let holds = match (solution.status, &solution.farkas_ray, &solution.improving_ray) {
            (Status::Optimal, ..) => {
                rule::is_feasible(&model, &solution.values) && rule::is_dual_feasible(&model, &solution.duals)
            }
            (Status::Infeasible, Some(ray), _) => rule::is_dual_direction(&model, ray),
            (Status::Unbounded, _, Some(ray)) => {
                rule::is_feasible(&model, &solution.values) && rule::is_recession_direction(&model, ray)
            }
            _ => false,
        };
        assert!(holds, "seed {seed}: {solution:?}");
    }
}

#[test]
fn without_verification_a_solve_stops_at_the_tolerance_and_says_so() {
    let solve = |model: &Model, verify: bool| {
        Solver::new(options(|options| (options.verify, options.presolve) = (verify, false))).solve(model).unwrap()
    };
    let [verified, unverified] = [true, false].map(|verify| solve(&grid(1, 12), verify));
    assert_eq!([verified.settled, unverified.settled], [Some(Settled::Interior), Some(Settled::Unverified)]);
    assert!(unverified.iterations <= verified.iterations && unverified.times.verification.is_zero());
    assert!(unverified.errors.unwrap().worst() <= TOLERANCE);

    let is_false = |model: &Model, verify: bool| {
        (solve(model, verify).solution.objective.unwrap() - truth(model).1.unwrap()).abs() > 0.01
    };
    let fooling = (0..20).map(reach_probability).find(|model| is_false(model, false)).unwrap();
    assert!(!is_false(&fooling, true));
}

#[test]
fn a_limit_says_whether_the_point_meets_the_tolerance() {
    let seen =
        outlooks(&grid(1, 12), options(|options| (options.method, options.crossover) = (Method::Mehrotra, true)));
    assert_eq!((seen[0], seen[seen.len() - 1]), (None, Some(Outlook::WithinTolerance)));
}

#[test]
fn a_model_that_is_cut_off_from_its_optimum_is_soon_proven_infeasible() {
    for seed in 0..8 {
        let mut model = grid(seed, 12);
        let feasible = Solver::default().solve(&model).unwrap();
        let (sign, optimum) = (model.sense().sign(), feasible.solution.objective.unwrap());
        let wanted = sign * (optimum - model.objective_constant()) - 1e-4 * optimum.abs();
        let costs = Vec::from_iter(model.costs().iter().enumerate().map(|(j, cost)| (Col(j), sign * cost)));
        model.add_row("", ..=wanted, costs).unwrap();
        let report = Solver::default().solve(&model).unwrap();
        assert_eq!((report.solution.status, report.settled), (Status::Infeasible, Some(Settled::Interior)));
        assert!(report.iterations <= 3 * feasible.iterations, "seed {seed}: {}", report.iterations);
    }
}

#[test]
fn a_limit_says_that_a_model_looks_infeasible() {
    let looks_infeasible = |model: &Model| {
        outlooks(model, options(|options| options.presolve = false)).contains(&Some(Outlook::Infeasible))
    };
    let mut barely_infeasible = (0..60).map(sliver).filter(|model| truth(model).0 == Status::Infeasible);
    assert!(barely_infeasible.any(|model| looks_infeasible(&model)));
    assert!(!(0..8).any(|seed| looks_infeasible(&grid(seed, 12))));
}

#[test]
fn the_observer_hears_why_a_basis_is_sought_and_why_crossover_stopped() {
    let (mut reasons, mut stops) = (Vec::new(), Vec::new());
    let mut observe = |model: &Model, options: Options, is_stopping: bool| {
        let report = Solver::new(options).solve_with(model, |event| {
            match event {
                Event::SeekingBasis(reason) => reasons.push(reason),
                Event::CrossoverStopped(stop) => stops.push(stop),
                Event::Crossover if is_stopping => return ControlFlow::Break(()),
                _ => {}
            }
            ControlFlow::Continue(())
        });
        report.unwrap()
    };
    let asked = options(|options| (options.method, options.crossover) = (Method::Mehrotra, true));
    let report = observe(&grid(1, 12), asked, true);
    assert_eq!((report.solution.status, report.settled), (Status::Optimal, Some(Settled::Interior)));
    (0..10).for_each(|seed| _ = observe(&reach_probability(seed), options(|options| options.presolve = false), false));
    assert_eq!((reasons[0], stops[0]), (BasisReason::Requested, CrossoverStop::Limit(Status::Interrupted)));
    assert!(reasons.iter().any(|reason| matches!(reason, BasisReason::Unverified(_))), "{reasons:?}");
}

#[test]
fn the_observer_gets_the_figures_of_the_simplex_method() {
    let mut seen = Vec::new();
    let mut solver = Solver::new(options(|options| options.method = Method::Simplex));
    let report = solver.solve_with(&packing(1, 600), |event| {
        if let Event::Progress(progress) = event {
            seen.push(progress);
        }
        // Figures are passed on ten times a second, so waiting makes the next ones due.
        std::thread::sleep(Duration::from_millis(110));
        if seen.iter().any(|progress| progress.pivots > 0) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    assert_eq!(report.unwrap().solution.status, Status::Interrupted);
    let last = seen.last().unwrap();
    assert!(
        last.phase == Phase::Simplex && last.objective.is_some_and(f64::is_finite) && last.violated > 0,
        "{last:?}"
    );
}
