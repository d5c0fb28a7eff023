//! The log of a solve while it runs.
//!
//! A small model is solved in less time than its log takes to print, so events are stored and formatted in batches.

use std::time::Duration;

use lp_threads::Instant;

use crate::{
    BasisReason, CrossoverStop, Event, Goal, Method, Model, Phase, Progress, Report, Shape, Stage, Step, StepKind,
    Structure,
};

use super::ending;
use super::text::{self, field, scientific};

/// The lines of steps are printed in batches at this interval, which a reader of a log file does not notice.
const BATCH: Duration = Duration::from_millis(50);
/// Once a solve has taken this long, a new phase is shown at once, since the ordering that may follow has no heartbeat.
const QUICK_SOLVE: Duration = Duration::from_millis(20);
/// A long phase without steps prints a line at this interval.
const PROGRESS_PERIOD: Duration = Duration::from_secs(2);
/// The initial capacity of the list of entries, which holds a whole quick solve.
const ENTRIES: usize = 64;

const HEADING: &str =
    "\n  iter   primal objective     dual objective  primal res  dual res        mu  step      time\n";

#[derive(Debug)]
enum LogEntry {
    Stage(Stage),
    Size(&'static str, Shape),
    Run(Method, Goal),
    Analysed(Structure),
    Step(Step, Duration),
    Phase(&'static str, &'static str),
    Simplex { warm: bool },
    SeekingBasis(BasisReason),
    CrossoverStopped(CrossoverStop),
    Progress(Progress, Duration),
}

/// Formats the events of a solve as the lines of the program's log. The caller prints them.
#[derive(Debug)]
pub struct Log {
    began: Instant,
    flushed: Duration,
    /// When the last line was noted.
    noted: Duration,
    is_terminal: bool,
    pending: Vec<LogEntry>,
    /// Whether the last line was a step's.
    in_table: bool,
}

impl Log {
    /// The first lines. `read` is the time that reading the model took.
    pub fn heading(model: &Model, read: Option<Duration>, relaxed_columns: usize) -> String {
        let mut lines = format!("tonelp {}\n", env!("CARGO_PKG_VERSION"));
        let read = read.map(|read| format!("; read in {}", text::seconds(read))).unwrap_or_default();
        lines += &field("Model", text::model(model) + &read);
        if relaxed_columns > 0 {
            lines += &field("Relaxed", text::count(relaxed_columns, "discrete column"));
        }
        lines
    }

    /// Starts the clock. On a terminal, no line waits for its batch.
    pub fn begin(is_terminal: bool) -> Log {
        let pending = Vec::with_capacity(ENTRIES);
        Log {
            began: Instant::now(),
            flushed: Duration::ZERO,
            noted: Duration::ZERO,
            is_terminal,
            pending,
            in_table: false,
        }
    }

    /// Takes an event, and gives the lines that are due, if any.
    pub fn note(&mut self, event: Event) -> String {
        let now = self.began.elapsed();
        let entry = match event {
            Event::Stage(stage) => Some(LogEntry::Stage(stage)),
            Event::Presolved(shape) => Some(LogEntry::Size("Presolved", shape)),
            Event::PerturbedFace(shape) => Some(LogEntry::Size("Face", shape)),
            Event::Folded(shape) => Some(LogEntry::Size("Folded", shape)),
            Event::Run { method, goal, .. } => Some(LogEntry::Run(method, goal)),
            Event::Analysed(structure) => Some(LogEntry::Analysed(structure.clone())),
            Event::Step(step) => Some(LogEntry::Step(*step, now)),
            Event::Crossover => Some(LogEntry::Phase("Crossover", "to a basis")),
            Event::Exact => Some(LogEntry::Phase("Exact", "with each number as the shortest decimal of its double")),
            Event::Ranging => Some(LogEntry::Phase("Ranging", "of costs, column bounds and row bounds")),
            Event::Iis => Some(LogEntry::Phase("IIS", "from the Farkas ray")),
            Event::Simplex { warm, .. } => Some(LogEntry::Simplex { warm }),
            Event::SeekingBasis(reason) => Some(LogEntry::SeekingBasis(reason)),
            Event::CrossoverStopped(stop) => Some(LogEntry::CrossoverStopped(stop)),
            Event::Progress(progress) if now >= self.noted + PROGRESS_PERIOD => Some(LogEntry::Progress(progress, now)),
            _ => None,
        };
        if let Some(entry) = entry {
            self.pending.push(entry);
            self.noted = now;
        }
        let due = if matches!(event, Event::Step(_)) { self.flushed + BATCH } else { QUICK_SOLVE };
        if !self.is_terminal && now < due {
            return String::new();
        }
        self.flushed = now;
        self.flush()
    }

    /// Returns the lines that have not been given yet. With an `answer`, a description of how the solve ended follows.
    pub fn end(mut self, answer: Option<(&Model, &Report)>) -> String {
        self.flush() + &answer.map(|(model, report)| ending::describe(model, report)).unwrap_or_default()
    }

    fn flush(&mut self) -> String {
        let mut lines = String::new();
        for entry in self.pending.drain(..) {
            let is_step = matches!(entry, LogEntry::Step(..));
            if std::mem::replace(&mut self.in_table, is_step) != is_step {
                lines += if is_step { HEADING } else { "\n" };
            }
            lines += &match entry {
                LogEntry::Stage(stage) => field("Stage", purpose(stage)),
                LogEntry::Size(label, shape) => field(label, text::shape(shape)),
                LogEntry::Run(method, goal) => run(method, goal),
                LogEntry::Analysed(structure) => analysis(&structure),
                LogEntry::Step(step, time) => line(&step, time),
                LogEntry::Phase(label, words) => field(label, words),
                LogEntry::SeekingBasis(reason) => field("Basis", basis_reason(reason)),
                LogEntry::CrossoverStopped(stop) => field("Crossover", format!("stopped: {}", crossover_stop(stop))),
                LogEntry::Progress(figures, time) => progress(&figures, time),
                LogEntry::Simplex { warm } => {
                    field("Simplex", if warm { "from the given basis" } else { "from a crash basis" })
                }
            };
        }
        lines
    }
}

fn purpose(stage: Stage) -> String {
    match stage {
        Stage::Objective(k) => format!("objective {k}"),
        Stage::LeastChange => "the least change that makes the model feasible".into(),
        Stage::BestChange => "the best objective among the least changes".into(),
        Stage::RelaxedModel => "the relaxed model".into(),
    }
}

fn run(method: Method, goal: Goal) -> String {
    let goal = match goal {
        Goal::Feasibility => ", to find a feasible point or prove that there is none",
        Goal::Optimum => "",
    };
    field("Barrier", format!("{method}{goal}"))
}

fn basis_reason(reason: BasisReason) -> String {
    match reason {
        BasisReason::Requested => "sought because the options ask for one".into(),
        BasisReason::Unverified(obstacle) => format!("sought because the barrier's point is not verified: {obstacle}"),
        BasisReason::Stalled => "sought because the barrier stalled without an answer".into(),
    }
}

fn crossover_stop(stop: CrossoverStop) -> String {
    match stop {
        CrossoverStop::Overtaken => "the simplex method from a cold start finished first".into(),
        CrossoverStop::Limit(status) => status.as_str().replace('_', " "),
        CrossoverStop::IllConditioned => "its basis is too ill-conditioned to verify".into(),
    }
}

fn progress(progress: &Progress, time: Duration) -> String {
    let mut parts = Vec::new();
    if progress.phase == Phase::Crossover {
        parts.push(format!("{} left to push", progress.pushes_left));
    }
    if progress.phase != Phase::Verification {
        parts.push(text::count(progress.pivots, "pivot"));
    }
    parts.extend(progress.objective.map(|objective| format!("objective {}", scientific(objective, 9))));
    parts.push(format!("infeasibility {} ({} violated)", scientific(progress.infeasibility, 1), progress.violated));
    let label = match progress.phase {
        Phase::Verification => "Verifying",
        Phase::Crossover => "Crossover",
        Phase::Simplex => "Simplex",
    };
    field(label, format!("{}, at {:.0} s", parts.join(", "), time.as_secs_f64()))
}

fn analysis(structure: &Structure) -> String {
    let Structure { factor, dense_count, dense_blocks, merged_columns, eliminated_block, .. } = *structure;
    let (product, dense) = if structure.eliminates_rows { ("A'A", "dense row") } else { ("AA'", "dense column") };
    let features = [
        (dense_count, dense, " apart"),
        (dense_blocks, "dense block", ""),
        (merged_columns, "column", " merged"),
        (eliminated_block, "free column", " eliminated"),
    ];
    let feature = |&(count, noun, how): &(usize, &str, &str)| format!(", {}{how}", text::count(count, noun));
    let matrix =
        features.iter().filter(|feature| feature.0 > 0).fold(product.to_owned(), |text, one| text + &feature(one));
    let order = factor.dimension;
    let memory = text::bytes(structure.bytes);
    let time = text::seconds(structure.time);
    if structure.iterative {
        return field("Iterative", format!("conjugate gradients on {matrix}, order {order}, {memory}, in {time}"));
    }
    let flops = scientific(factor.flops.abs(), 2);
    let when = if structure.time.is_zero() {
        "wherever it beats conjugate gradients".to_owned()
    } else {
        format!("in {time}")
    };
    let backend = structure.backend.as_ref().map(|name| format!(" besides the factor, which {name} computes"));
    let memory = memory + &backend.unwrap_or_default();
    field("Ordering", format!("{} on {matrix}, {when}", factor.ordering))
        + &field("Factor", format!("order {order}, {} nonzeros, {flops} flops, {memory}", factor.nonzeros))
}

fn line(step: &Step, time: Duration) -> String {
    let [primal, dual] = [step.primal_objective, step.dual_objective].map(|value| scientific(value, 9));
    let [primal_residual, dual_residual, mu] =
        [step.primal_residual, step.dual_residual, step.mu].map(|value| scientific(value, 1));
    let kind = match step.kind {
        StepKind::Primal => "P",
        StepKind::Dual => "D",
        StepKind::PrimalDual => "PD",
        _ => "",
    };
    let iteration = step.iteration;
    let seconds = time.as_secs_f64();
    format!(
        "{iteration:>6} {primal:>18} {dual:>18} {primal_residual:>11} {dual_residual:>9} {mu:>9} {kind:>5} {seconds:>8.2}s\n"
    )
}
