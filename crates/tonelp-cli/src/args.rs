//! The command line.

use std::path::PathBuf;
use std::time::Duration;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueEnum, ValueHint};
use tonelp::bindings::parse_size;
use tonelp::{LinearSolver, Method, Options, Ordering};

const PROGRAM_HELP: &str = "\
Examples:
  tonelp solve plan.mps --solution plan.json
  tonelp check plan.mps plan.json
  tonelp convert plan.mps plan.lp
  tonelp info plan.mps.gz

Exit codes:
  0  optimal, or the command succeeded
  1  the input was refused, or a file could not be written
  2  wrong usage
  3  infeasible
  4  unbounded
  5  a limit was reached, or the solve was interrupted or inaccurate
  6  check: the solution does not hold";

const SOLVE_HELP: &str = "\
Examples:
  tonelp solve plan.lp --solution plan.csv
  tonelp solve big.mps.gz --threads 8 --time-limit 600 --memory-limit 16G
  tonelp solve mip.mps --relax --basis mip.bas
  tonelp solve plan.lp --method tone --trace steps.jsonl
  tonelp solve overbooked.lp --iis conflict.lp
  tonelp solve plan.lp --exact --ranging --solution plan.json
  generate-model | tonelp solve - --json --quiet

Ctrl-C stops the solve and writes its best point. A second Ctrl-C exits at once.";

const CHECK_HELP: &str = "\
Examples:
  tonelp check plan.mps plan.json
  tonelp check plan.mps other-solver.sol --tolerance 1e-9
  tonelp check plan.mps fractions.json --exact

The exit code is 0 if the solution holds, and 6 if it does not.";

const CONVERT_HELP: &str = "\
Examples:
  tonelp convert plan.mps plan.lp
  tonelp convert mip.lp relaxation.mps.gz --relax";

/// A sparse barrier solver for linear programs, whose answers are checked on your own model
#[derive(Debug, Parser)]
#[command(name = "tonelp", version, after_help = PROGRAM_HELP, max_term_width = 120)]
pub(crate) struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Debug, Subcommand)]
pub(crate) enum Command {
    /// Solve a model
    #[command(after_help = SOLVE_HELP, allow_negative_numbers = true)]
    Solve(Box<Solve>),
    /// Verify a solution file against its model
    #[command(after_help = CHECK_HELP, allow_negative_numbers = true)]
    Check(Check),
    /// Write a model in another format
    #[command(after_help = CONVERT_HELP)]
    Convert(Convert),
    /// Show a model's size, coefficient ranges and warnings
    #[command(after_help = "Example:\n  tonelp info plan.mps.gz")]
    Info {
        /// An MPS or LP file, compressed or not, or - for standard input
        model: PathBuf,
    },
    /// Print a shell's completion script
    #[command(after_help = "Example:\n  tonelp completions bash > ~/.local/share/bash-completion/completions/tonelp")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Print the man page of the program, or of one command
    #[command(after_help = "Example:\n  tonelp man solve | man -l -")]
    Man {
        /// A command, such as solve
        command: Option<String>,
    },
}

#[derive(Debug, Args)]
pub(crate) struct Input {
    /// An MPS or LP file, compressed or not, or - for standard input
    pub model: PathBuf,
    /// Treat integer and semi-continuous columns as continuous; otherwise they are refused
    #[arg(long)]
    pub relax: bool,
}

#[derive(Debug, Args)]
pub(crate) struct Solve {
    #[command(flatten)]
    pub input: Input,

    /// Write the solution as .json, .sol or .csv
    #[arg(long, value_name = "FILE", help_heading = "Output", value_hint = ValueHint::FilePath)]
    pub solution: Option<PathBuf>,
    /// Write an optimal basis in the MPS basis format; implies --crossover
    #[arg(long, value_name = "FILE", help_heading = "Output", value_hint = ValueHint::FilePath)]
    pub basis: Option<PathBuf>,
    /// If infeasible, show an irreducible infeasible subsystem and write it as .lp or .mps
    #[arg(long, value_name = "FILE", help_heading = "Output", value_hint = ValueHint::FilePath)]
    pub iis: Option<PathBuf>,
    /// Put the ranges of costs and bounds into a .json or .csv solution; implies --crossover
    #[arg(long, help_heading = "Output")]
    ranging: bool,
    /// Write one JSON object for each barrier step
    #[arg(long, value_name = "FILE", help_heading = "Output", value_hint = ValueHint::FilePath)]
    pub trace: Option<PathBuf>,
    /// Print the result as one JSON object
    #[arg(long, help_heading = "Output")]
    pub json: bool,
    /// Leave out the log, but not warnings and errors
    #[arg(long, short, help_heading = "Output")]
    pub quiet: bool,

    /// The method
    #[arg(long, default_value = "auto", value_parser = methods(), help_heading = "Method")]
    method: Method,
    /// Go on from the interior optimum to an optimal basis
    #[arg(long, help_heading = "Method")]
    crossover: bool,
    /// Find the answer in rational numbers and verify it with no tolerance; implies --crossover
    #[arg(long, help_heading = "Method")]
    exact: bool,
    /// Start the simplex method from an MPS basis, or from a .json or .csv solution that has one; implies --crossover
    #[arg(long, value_name = "FILE", help_heading = "Method", value_hint = ValueHint::FilePath)]
    pub start_basis: Option<PathBuf>,
    /// Solve the model as it is, without reducing it first
    #[arg(long, help_heading = "Method")]
    no_presolve: bool,
    /// Stop at the tolerance, as other solvers do. The answer may then be false on an ill-conditioned model
    #[arg(long, conflicts_with = "exact", help_heading = "Method")]
    no_verify: bool,
    /// How to order the Cholesky factor
    #[arg(long, default_value = "auto", help_heading = "Method")]
    ordering: OrderingName,
    /// How to solve the barrier's Newton systems
    #[arg(long, value_name = "SOLVER", default_value = "auto", help_heading = "Method")]
    linear_solver: LinearSolverName,
    /// The largest relative error of an answer that is called proven
    #[arg(long, value_name = "X", default_value_t = Options::default().tolerance, help_heading = "Method")]
    tolerance: f64,
    /// Tone's ν, in the potential's weight θ(n + ν√n); at least 1
    #[arg(long, value_name = "X", default_value_t = Options::default().tone.nu, help_heading = "Method")]
    nu: f64,
    /// Tone's θ, in the same; at least 1 [default: 1 for tone-strict, 300 for tone]
    #[arg(long, value_name = "X", help_heading = "Method")]
    theta: Option<f64>,
    /// Tone's α: a shorter Newton step calls for a dual step; from 0.001 to below 1
    #[arg(long, value_name = "X", default_value_t = Options::default().tone.alpha, help_heading = "Method")]
    alpha: f64,

    /// The number of threads [default: one for each core]
    #[arg(long, value_name = "N", help_heading = "Limits")]
    threads: Option<usize>,
    /// The most wall time, not counting reading and writing
    #[arg(long, value_name = "SECONDS", value_parser = duration, help_heading = "Limits")]
    time_limit: Option<Duration>,
    /// The most barrier steps, or pivots for --method simplex
    #[arg(long, value_name = "N", help_heading = "Limits")]
    iteration_limit: Option<usize>,
    /// The most memory, such as 512M, 8G or 8GiB [default: what is free on the machine or in the
    /// container; Linux only]
    #[arg(long, value_name = "SIZE", value_parser = parse_size, help_heading = "Limits")]
    memory_limit: Option<u64>,
}

#[derive(Debug, Args)]
pub(crate) struct Check {
    #[command(flatten)]
    pub input: Input,
    /// A .json, .csv or .sol file, or - for standard input
    pub solution: PathBuf,
    /// The largest relative error that passes
    #[arg(long, value_name = "X", default_value_t = Options::default().tolerance)]
    pub tolerance: f64,
    /// Verify the fractions that `solve --exact` wrote, with no tolerance
    #[arg(long)]
    pub exact: bool,
}

#[derive(Debug, Args)]
pub(crate) struct Convert {
    #[command(flatten)]
    pub input: Input,
    /// The new file: .mps or .lp, with .gz, .bz2, .xz or .zst after that to compress it
    pub output: PathBuf,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum OrderingName {
    /// Whichever predicts less work
    Auto,
    /// Approximate minimum degree
    #[value(alias = "amd")]
    MinimumDegree,
    /// Nested dissection, on all threads
    NestedDissection,
    /// Nested dissection with METIS's separators, if the build has it
    Metis,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum LinearSolverName {
    /// Whichever costs less work and fits in memory; it may change during the solve
    Auto,
    /// By a Cholesky factor
    Direct,
    /// By preconditioned conjugate gradients
    Iterative,
}

impl Solve {
    pub(crate) fn options(&self) -> Result<Options, tonelp::Error> {
        let mut options = Options::default();
        // A trace is of the barrier's steps, so the simplex method must not go first.
        options.method =
            if self.trace.is_some() && self.method == Method::Auto { Method::Mehrotra } else { self.method };
        (options.tone.nu, options.tone.theta, options.tone.alpha) = (self.nu, self.theta, self.alpha);
        options.tolerance = self.tolerance;
        options.presolve = !self.no_presolve;
        options.verify = !self.no_verify;
        options.crossover =
            self.crossover || self.basis.is_some() || self.start_basis.is_some() || self.ranging || self.exact;
        (options.iis, options.ranging, options.exact) = (self.iis.is_some(), self.ranging, self.exact);
        options.ordering = match self.ordering {
            OrderingName::Auto => Ordering::Auto,
            OrderingName::MinimumDegree => Ordering::MinimumDegree,
            OrderingName::NestedDissection => Ordering::NestedDissection,
            OrderingName::Metis => Ordering::Metis,
        };
        options.linear_solver = match self.linear_solver {
            LinearSolverName::Auto => LinearSolver::Auto,
            LinearSolverName::Direct => LinearSolver::Direct,
            LinearSolverName::Iterative => LinearSolver::Iterative,
        };
        options.threads = self.threads;
        options.time_limit = self.time_limit;
        options.iteration_limit = self.iteration_limit;
        options.memory_limit = self.memory_limit;
        options.validate().map(|()| options)
    }
}

fn methods() -> impl TypedValueParser<Value = Method> {
    let described = [
        (Method::Auto, "The predictor-corrector; for a basis, the simplex method where that is less work"),
        (Method::Mehrotra, "Primal-dual predictor-corrector"),
        (Method::Tone, "Tone's large-step method"),
        (Method::ToneStrict, "Tone's Algorithm A as printed, which takes many more steps"),
        (Method::Simplex, "Dual and primal simplex, which always give a basis"),
    ];
    PossibleValuesParser::new(described.map(|(method, help)| PossibleValue::new(method.as_str()).help(help)))
        .map(|word| Method::from_word(&word).unwrap_or_default())
}

fn duration(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|&seconds: &f64| seconds >= 0.0);
    let seconds = seconds.ok_or("expected a number of seconds, 0 or more")?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}
