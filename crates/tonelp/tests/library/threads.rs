//! The solver as a guest in a program with threads of its own.

use std::ops::ControlFlow;

use rayon::ThreadPoolBuilder;
use rayon::prelude::*;
use tonelp::{Error, Method, Model, ModelBuilder, Options, Ordering, Report, Solution, Solver, Status};

use crate::generate::grid;
use crate::verify::options;

fn jobs() -> Vec<(Model, Options)> {
    let job = |seed: u64| {
        let options = options(|options| {
            options.ordering = [Ordering::NestedDissection, Ordering::Metis, Ordering::Auto][seed as usize / 3];
            options.method = if seed % 4 == 1 { Method::Tone } else { Method::Auto };
            options.crossover = seed % 4 == 2;
        });
        (grid(seed, if seed == 0 { 90 } else { 40 }), options)
    };
    (0..8).map(job).collect()
}

fn bits((model, options): &(Model, Options), threads: Option<usize>) -> Vec<u64> {
    let mut solver = Solver::new(options.clone());
    solver.options.threads = threads;
    let Report { solution, structure, .. } = solver.solve(model).unwrap();
    assert_eq!(solution.status, Status::Optimal);
    if options.ordering != Ordering::Auto {
        assert_eq!(structure.unwrap().factor.ordering, Ordering::NestedDissection);
    }
    solution.values.iter().chain(&solution.duals).map(|value| value.to_bits()).collect()
}

#[test]
fn public_types_cross_threads() {
    fn assert_send_and_sync<T: Send + Sync + 'static>() {}
    assert_send_and_sync::<(Model, ModelBuilder, Solution, Options, Solver, Report, Error)>();
}

#[test]
fn solves_at_once_have_the_bits_of_solves_alone_and_build_no_global_pool() {
    let jobs = jobs();
    let alone: Vec<_> = jobs.iter().map(|job| bits(job, Some(1))).collect();

    let from_threads: Vec<_> = std::thread::scope(|scope| {
        let counts = [Some(4), None, Some(1), Some(3)].into_iter().cycle();
        let running: Vec<_> =
            jobs.iter().zip(counts).map(|(job, count)| scope.spawn(move || bits(job, count))).collect();
        running.into_iter().map(|thread| thread.join().unwrap()).collect()
    });
    assert!(from_threads == alone);

    let pool = ThreadPoolBuilder::new().num_threads(3).build().unwrap();
    for threads in [None, Some(2)] {
        let in_pool: Vec<_> = pool.install(|| jobs.par_iter().map(|job| bits(job, threads)).collect());
        assert!(in_pool == alone, "with {threads:?} threads");
    }

    // This fails if any test in this program has touched the global pool.
    ThreadPoolBuilder::new().num_threads(1).build_global().unwrap();
}

#[test]
fn a_solve_stays_in_the_callers_pool() {
    let pool = ThreadPoolBuilder::new().num_threads(2).build().unwrap();
    let mut events_inside = Vec::new();
    let observer = |_: tonelp::Event| {
        events_inside.push(pool.current_thread_index().is_some());
        ControlFlow::Continue(())
    };
    pool.install(|| Solver::default().solve_with(&grid(0, 30), observer)).unwrap();
    assert!(!events_inside.is_empty() && !events_inside.contains(&false));
}
