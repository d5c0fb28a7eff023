//! An observer that shows progress, and cancels the solve once the answer is good enough.

use std::ops::ControlFlow;

use tonelp::{Event, Model, Sense, Solver, Status};

const GOOD_ENOUGH: f64 = 1e-2;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // Assign 40 workers to 40 tasks at the least cost.
    let mut builder = Model::builder(Sense::Minimize);
    let [workers, tasks] = [(); 2].map(|()| [(); 40].map(|()| builder.add_row("", 1.0..=1.0, [])));
    for (w, worker) in workers.into_iter().enumerate() {
        for (t, task) in tasks.into_iter().enumerate() {
            let pair = builder.add_column("", 10.0 + ((w * w + 7 * t * t + 3 * w * t + t) % 97) as f64, 0.0..);
            builder.add_entry(worker, pair, 1.0);
            builder.add_entry(task, pair, 1.0);
        }
    }
    let model = builder.build()?;

    let report = Solver::default().solve_with(&model, |event| {
        match event {
            Event::Analysed(structure) => println!("the factor has {} nonzeros", structure.factor.nonzeros),
            Event::Step(step) => {
                let gap = (1.0 - step.dual_objective / step.primal_objective).abs();
                println!("{:3}  objective {:10.4}  gap {gap:.1e}", step.iteration, step.primal_objective);
                if gap.max(step.primal_residual).max(step.dual_residual) < GOOD_ENOUGH {
                    return ControlFlow::Break(());
                }
            }
            // Heartbeats come during long work. A flag from a cancel button would be read on every event.
            _ => {}
        }
        ControlFlow::Continue(())
    })?;

    let early = report.solution.objective.ok_or("no point")?;
    let optimum = tonelp::solve(&model)?.objective.ok_or("no optimum")?;
    println!("{} at {early:.4}; the optimum is {optimum:.4}", report.solution.status);
    assert_eq!(report.solution.status, Status::Interrupted);
    assert!((early / optimum - 1.0).abs() < 2.0 * GOOD_ENOUGH);
    Ok(())
}
