//! Solves one network under many sets of prices, and measures the gain from keeping the solver and its analysis.

use std::time::Duration;

use tonelp::{Col, Model, Options, Sense, Solver, Status};

const SIDE: usize = 60;
const SCENARIOS: usize = 20;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // A square of warehouses that trade with their neighbours. Every tenth makes goods, and the others use them.
    let mut builder = Model::builder(Sense::Minimize);
    let supply = |site: usize| if site % 10 == 3 { 12.0 } else { -1.0 };
    let sites: Vec<_> = (0..SIDE * SIDE).map(|site| builder.add_row("", ..=supply(site), [])).collect();
    for a in 0..sites.len() {
        let neighbours = [a + 1, a + SIDE].into_iter().filter(|&b| b < sites.len());
        for (from, to) in neighbours.flat_map(|b| [(a, b), (b, a)]) {
            let road = builder.add_column("", 0.0, 0.0..=8.0);
            builder.add_entry(sites[from], road, 1.0);
            builder.add_entry(sites[to], road, -1.0);
        }
    }
    let mut model = builder.build()?;

    let (fresh, fresh_objectives) = solve_scenarios(&mut model, false)?;
    let (kept, kept_objectives) = solve_scenarios(&mut model, true)?;
    assert_eq!(kept_objectives, fresh_objectives);
    let saved = 100.0 * (1.0 - kept.as_secs_f64() / fresh.as_secs_f64());
    println!("{SCENARIOS} solves: {fresh:.0?} with new solvers, {kept:.0?} with one, which saves {saved:.0}%");
    Ok(())
}

fn solve_scenarios(model: &mut Model, keep_solver: bool) -> Result<(Duration, Vec<f64>), Box<dyn std::error::Error>> {
    // Presolve's reductions depend on the prices, so with it the pattern could change from solve to solve.
    let mut options = Options::default();
    options.presolve = false;
    options.threads = Some(1);
    let mut solver = Solver::new(options.clone());

    let (mut time, mut objectives) = (Duration::ZERO, Vec::new());
    for scenario in 0..SCENARIOS {
        for road in 0..model.num_columns() {
            model.set_cost(Col(road), 2.0 + ((road * road + scenario * road) as f64).sin())?;
        }
        if !keep_solver {
            solver = Solver::new(options.clone());
        }
        let report = solver.solve(model)?;
        assert_eq!(report.solution.status, Status::Optimal);
        assert_eq!(report.structure.is_some_and(|structure| structure.reused), keep_solver && scenario > 0);
        time += report.times.total;
        objectives.extend(report.solution.objective);
    }
    Ok((time, objectives))
}
