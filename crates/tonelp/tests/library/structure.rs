//! Models whose factor would fill in heavily, and whose structure lets the barrier and the verifier do without it.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use tonelp::{Col, LinearSolver, Method, Model, Report, Row, Sense, Settled, Solver, Status};

use crate::verify::{TOLERANCE, is_close, options, proof_error};

fn solve(model: &Model, method: Method, solver: LinearSolver) -> Report {
    let chosen = options(|options| (options.method, options.linear_solver) = (method, solver));
    let report = Solver::new(chosen).solve(model).unwrap();
    assert!(proof_error(model, &report.solution) <= TOLERANCE, "{method}: {}", report.solution.status);
    assert_eq!(report.settled, Some(Settled::Interior), "{method}");
    report
}

/// Twenty heaters warm a cube of `side`³ cells in a wind, so that every hundredth cell has 1 to 200 degrees. The
/// heaters are the last columns, and heat anywhere has a small cost too.
fn heated_cube(side: usize, sense: Sense) -> Model {
    let (cells, mut rng) = (side.pow(3), ChaCha8Rng::seed_from_u64(1));
    let mut builder = Model::builder(sense);
    for cell in 0..cells {
        let bounds = if cell % 100 == 57 { 1.0..=200.0 } else { f64::NEG_INFINITY..=f64::INFINITY };
        builder.add_column("", sense.sign() / 1024.0, bounds);
    }
    for cell in 0..cells {
        let row = builder.add_row("", 0.125..=0.125, [(Col(cell), 6.0)]);
        for step in [1, side, side * side] {
            let place = cell / step % side;
            (place > 0).then(|| builder.add_entry(row, Col(cell - step), -1.25));
            (place + 1 < side).then(|| builder.add_entry(row, Col(cell + step), -0.75));
        }
    }
    for _ in 0..20 {
        let heater = builder.add_column("", sense.sign() * f64::from(rng.random_range(1..9)), 0.0..);
        (0..3).for_each(|_| builder.add_entry(Row(rng.random_range(0..cells)), heater, -1.0));
    }
    builder.build().unwrap()
}

#[test]
fn a_square_block_of_free_columns_is_eliminated() {
    for (sense, method) in [(Sense::Minimize, Method::Mehrotra), (Sense::Maximize, Method::Tone)] {
        let model = heated_cube(14, sense);
        let [eliminated, factored] =
            [LinearSolver::Iterative, LinearSolver::Direct].map(|way| solve(&model, method, way));
        assert!(eliminated.structure.unwrap().eliminated_block > 2000);
        assert_eq!(factored.structure.unwrap().eliminated_block, 0);
        assert!(is_close(eliminated.solution.objective.unwrap(), factored.solution.objective.unwrap()));
    }
}

/// Solves for a basis by conjugate gradients. It needs no push, and the simplex method must find it optimal.
fn assert_basis_without_a_factor(model: &Model) {
    let chosen = options(|options| (options.crossover, options.method) = (true, Method::Mehrotra));
    let mut solver = Solver::new(chosen);
    solver.options.linear_solver = LinearSolver::Iterative;
    let report = solver.solve(model).unwrap();
    assert_eq!((report.settled, report.pushes), (Some(Settled::Vertex), 0));
    assert!(proof_error(model, &report.solution) <= TOLERANCE);
    assert!(solver.solve(model).unwrap().iterations > 0, "a warm start has factored the basis");

    solver.set_basis(model, report.solution.basis.as_ref().unwrap()).unwrap();
    let warm = solver.solve(model).unwrap();
    assert_eq!((warm.iterations, warm.pivots), (0, 0));
    assert!(is_close(warm.solution.objective.unwrap(), report.solution.objective.unwrap()));
}

#[test]
fn a_basis_follows_from_a_square_block() {
    assert_basis_without_a_factor(&heated_cube(14, Sense::Minimize));
    assert_basis_without_a_factor(&heated_cube(14, Sense::Maximize));
    assert_basis_without_a_factor(&random_web(2000));
}

#[test]
fn rays_pass_through_the_elimination_of_a_square_block() {
    let model = heated_cube(14, Sense::Minimize);
    let outcome = |model: &Model| {
        let report = solve(model, Method::Mehrotra, LinearSolver::Iterative);
        (report.solution.status, report.structure.is_some())
    };
    // Heaters cannot cool a cell.
    let mut infeasible = model.clone();
    infeasible.set_column_bounds(Col(1457), -5.0..=-1.0).unwrap();
    assert_eq!(outcome(&infeasible), (Status::Infeasible, true));

    let mut unbounded = model.clone();
    (57..14 * 14 * 14).step_by(100).for_each(|cell| unbounded.set_column_bounds(Col(cell), 1.0..).unwrap());
    unbounded.set_cost(Col(model.num_columns() - 1), -100.0).unwrap();
    assert_eq!(outcome(&unbounded), (Status::Unbounded, true));
}

/// The inequalities of the ranks add up to the equation of their sum, so all of them hold with equality, and only to
/// the last digits of the entries.
fn random_web(pages: usize) -> Model {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    let mut builder = Model::builder(Sense::Minimize);
    (0..pages).for_each(|_| _ = builder.add_row("", ..=-0.15, []));
    let sum = builder.add_row("", pages as f64..=pages as f64, []);
    for page in 0..pages {
        let rank = builder.add_column("", 0.0, 0.0..);
        let links = rng.random_range(6..12);
        (0..links).for_each(|_| builder.add_entry(Row(rng.random_range(0..pages)), rank, 0.85 / f64::from(links)));
        builder.add_entry(Row(page), rank, -1.0);
        builder.add_entry(sum, rank, 1.0);
    }
    builder.build().unwrap()
}

#[test]
fn the_ranks_of_a_random_web_are_verified_without_a_factor() {
    let report = solve(&random_web(6000), Method::Mehrotra, LinearSolver::Auto);
    assert!(report.structure.unwrap().iterative && report.solution.status == Status::Optimal);
}

/// Each block of a pit is dug after the four above it, and one budget limits all digging.
#[test]
fn presolve_leaves_a_graph_of_precedences_a_graph() {
    let (side, depth, mut rng) = (12, 8, ChaCha8Rng::seed_from_u64(3));
    let mut builder = Model::builder(Sense::Maximize);
    let layer = side * side;
    let blocks =
        Vec::from_iter((0..layer * depth).map(|_| builder.add_column("", rng.random_range(1.0..9.0), 0.0..=1.0)));
    builder.add_row("", ..=300.0, blocks.iter().map(|&block| (block, 1.0)));
    for block in layer..layer * depth {
        for step in [0, 1, side, side + 1] {
            let above = (block / layer - 1) * layer + (block + step) % layer;
            builder.add_row("", ..=0.0, [(blocks[block], 1.0), (blocks[above], -1.0)]);
        }
    }
    let model = builder.build().unwrap();
    let report = solve(&model, Method::Mehrotra, LinearSolver::Iterative);
    assert!(is_close(
        report.solution.objective.unwrap(),
        solve(&model, Method::Mehrotra, LinearSolver::Direct).solution.objective.unwrap()
    ));
    let presolved = Solver::new(options(|_| ())).presolve(&model).unwrap();
    let reduced = presolved.model();
    assert_eq!((0..reduced.num_rows()).filter(|&i| reduced.row(i).count() > 2).count(), 1);
}
