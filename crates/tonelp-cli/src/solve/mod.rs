//! `tonelp solve`.

mod conflict;
mod ending;
mod heap;
mod log;
mod result;
mod trace;

use std::io::{self, IsTerminal};
use std::ops::ControlFlow;
use std::path::Path;
use std::time::Instant;

use tonelp::io::{
    Annex, ModelFormat, SolutionFile, SolutionFormat, read_basis_path, read_solution_path, write_basis, write_model,
    write_solution_with_annex,
};
use tonelp::{Basis, Method, Model, Options, Report, Solution, Solver};

use crate::args::Solve;
use crate::exit::{Exit, Failure};
use crate::outputs::{Output, Outputs};
use crate::signals::{self, Response};
use crate::{console, input};
pub use log::Log;
use result::Summary;
use trace::Trace;

pub(crate) fn run(args: &Solve) -> Result<Exit, Failure> {
    let mut solver = Solver::new(args.options()?);
    let (began, json, crossover) = (Instant::now(), args.json, wants_basis(&solver.options));
    signals::watch(Response::Report(Box::new(move || {
        Summary { report: None, read: began.elapsed(), crossover, conflict: None }.print(json)
    })));
    let files = Files::open(args)?;
    if solver.options.ranging && files.solution.as_ref().is_none_or(|file| file.0 == SolutionFormat::Sol) {
        console::warning("the ranges go into a solution file: add --solution with a .json or .csv");
    }
    let began = Instant::now();
    let file = input::read(&args.input.model, args.input.relax, args.quiet)?;
    let (model, read) = (&file.model, began.elapsed());
    if let Some(path) = &args.start_basis {
        solver.set_basis(model, &start_basis(path, model)?)?;
    }
    signals::respond_with(Response::RequestStop);

    let mut log = (!args.quiet).then(|| {
        console::log(&Log::heading(model, Some(read), file.relaxed_columns));
        Log::begin(io::stderr().is_terminal())
    });
    let mut trace = files.trace.is_some().then(Trace::default);
    let report = solver.solve_with(model, |event| {
        log.iter_mut().for_each(|log| console::log(&log.note(event)));
        trace.iter_mut().for_each(|trace| trace.note(event));
        if let tonelp::Event::Analysed(structure) = event {
            heap::trim_before(structure.bytes);
        }
        if signals::stop_requested() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    log.into_iter().for_each(|log| console::log(&log.end(model, report.as_ref().ok())));
    let report = report?;
    ending::warn(&report, &solver.options);

    // A file that fails must not cost the others, or the result.
    let failed: Vec<Exit> = files.write(model, &report, trace).iter().map(Failure::report).collect();
    let conflict = report.iis.as_ref().map(|iis| (model, iis));
    let exit = Summary { report: Some(&report), read, crossover, conflict }.print(json);
    Ok(failed.first().copied().unwrap_or(exit))
}

fn wants_basis(options: &Options) -> bool {
    options.crossover || options.method == Method::Simplex
}

/// A solution is known by its extension, and anything else is an MPS basis.
fn start_basis(path: &Path, model: &Model) -> Result<Basis, Failure> {
    if SolutionFormat::from_path(path).is_err() {
        return Ok(read_basis_path(path, model)?);
    }
    match read_solution_path(path, model)? {
        SolutionFile::Solution(Solution { basis: Some(basis), .. }) => Ok(basis),
        _ => Err(Failure::NoBasis(path.display().to_string())),
    }
}

struct Files {
    solution: Option<(SolutionFormat, Output)>,
    basis: Option<Output>,
    iis: Option<(ModelFormat, Output)>,
    trace: Option<Output>,
}

impl Files {
    fn open(args: &Solve) -> Result<Files, Failure> {
        let mut outputs = Outputs::sparing(&args.input.model);
        if args.json {
            outputs.reserve("/dev/stdout".as_ref(), "standard output, which --json keeps for the result");
        }
        let mut open = |path: Option<_>, content| path.map(|path| outputs.open(path, content)).transpose();
        let solution = open(args.solution.as_deref(), "the solution")?;
        let iis = open(args.iis.as_deref(), "the infeasible subsystem")?;
        Ok(Files {
            iis: args.iis.as_ref().map(ModelFormat::from_path).transpose()?.zip(iis),
            solution: args.solution.as_ref().map(SolutionFormat::from_path).transpose()?.zip(solution),
            basis: open(args.basis.as_deref(), "the basis")?,
            trace: open(args.trace.as_deref(), "the trace")?,
        })
    }

    fn write(self, model: &Model, report: &Report, trace: Option<Trace>) -> Vec<Failure> {
        let solution = &report.solution;
        if self.iis.is_some() && report.iis.is_none() {
            console::warning(format!("no infeasible subsystem was written, since the status is {}", solution.status));
        }
        if self.basis.is_some() && solution.basis.is_none() {
            console::warning("the basis file was not written, since there is no basis");
        }
        let basis = self.basis.zip(solution.basis.as_ref());
        let written = [
            self.solution.map(|(format, file)| {
                let annex = if format == SolutionFormat::Sol { Annex::default() } else { report.annex() };
                file.write(|output| write_solution_with_annex(output, model, solution, &annex, format))
            }),
            self.iis.zip(report.iis.as_ref()).map(|((format, file), iis)| {
                let show = |warnings: Vec<_>| {
                    warnings.iter().for_each(|warning: &tonelp::io::Warning| console::warning(&warning.message))
                };
                file.write(|output| write_model(output, &iis.to_model(model), format).map(show))
            }),
            basis.map(|(file, basis)| file.write(|output| write_basis(output, model, basis))),
            self.trace.zip(trace).map(|(file, trace)| file.write(|output| trace.write(output))),
        ];
        written.into_iter().flatten().filter_map(Result::err).collect()
    }
}
