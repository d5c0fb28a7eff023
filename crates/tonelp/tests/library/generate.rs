//! Seeded linear programs. Their data are small integers, which makes them degenerate and their answers exact.

use rand::seq::{IndexedRandom, SliceRandom};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use tonelp::{Model, Sense, Status, Vectors};

const INF: f64 = f64::INFINITY;

/// A model as plain data, with what is known of its answer.
#[derive(Clone)]
pub(crate) struct Case {
    rng: ChaCha8Rng,
    /// Dense, by rows.
    matrix: Vec<Vec<f64>>,
    /// Of the minimisation; `sense` only changes how it is written.
    vectors: Vectors,
    sense: Sense,
    constant: f64,
    /// The optimal point, or a feasible one.
    point: Vec<f64>,
    minimum: Option<f64>,
    pub status: Option<Status>,
}

impl Case {
    /// A matrix with empty, repeated and dependent rows and parallel columns, and a point.
    fn new(seed: u64, most_rows: usize) -> Case {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let (m, n) = (rng.random_range(0..=most_rows), rng.random_range(1..=most_rows * 3 / 2));
        let density = (rng.random_range(1.5..5.0) / n as f64).min(0.9);
        let mut matrix: Vec<Vec<f64>> = Vec::new();
        for i in 0..m {
            matrix.push(if i > 0 && rng.random_bool(0.15) {
                let (a, b, factor) = (rng.random_range(0..i), rng.random_range(0..i), integer(&mut rng, 1));
                (0..n).map(|j| matrix[a][j] + factor * matrix[b][j]).collect()
            } else {
                (0..n).map(|_| if rng.random_bool(density) { integer(&mut rng, 4) } else { 0.0 }).collect()
            });
        }
        for j in 1..n {
            if rng.random_bool(0.1) {
                let (k, factor) = (rng.random_range(0..j), integer(&mut rng, 2));
                matrix.iter_mut().for_each(|row| row[j] = factor * row[k]);
            }
        }
        let point = (0..n).map(|_| integer(&mut rng, 5)).collect();
        let (sense, constant) = (*[Sense::Minimize, Sense::Maximize].choose(&mut rng).unwrap(), integer(&mut rng, 9));
        Case { rng, matrix, vectors: Vectors::default(), sense, constant, point, minimum: None, status: None }
    }

    /// Bounds of every kind around the point, each column's and then each row's, with a multiplier that they allow.
    fn surround(&mut self) -> Vec<f64> {
        let values: Vec<f64> = self.point.iter().copied().chain(self.times(&self.point)).collect();
        let (rng, vectors) = (&mut self.rng, &mut self.vectors);
        let mut multipliers = Vec::new();
        for (k, value) in values.into_iter().enumerate() {
            let [below, above] = [(); 2].map(|()| *[0.0, 0.0, 1.0, 3.0, INF, INF].choose(rng).unwrap());
            let (lower, upper) = if k < self.point.len() {
                (&mut vectors.column_lower, &mut vectors.column_upper)
            } else {
                (&mut vectors.row_lower, &mut vectors.row_upper)
            };
            lower.push(value - below);
            upper.push(value + above);
            let multiplier = integer(rng, 3);
            multipliers.push(if (if multiplier > 0.0 { below } else { above }) == 0.0 { multiplier } else { 0.0 });
        }
        multipliers
    }

    /// `z + Aᵀy` for the multipliers `(z, y)`.
    fn combine(&self, multipliers: &[f64]) -> Vec<f64> {
        let (z, y) = multipliers.split_at(self.point.len());
        (0..z.len()).map(|j| z[j] + self.matrix.iter().zip(y).map(|(row, y)| row[j] * y).sum::<f64>()).collect()
    }

    fn times(&self, x: &[f64]) -> Vec<f64> {
        self.matrix.iter().map(|row| dot(row, x)).collect()
    }

    fn random_costs(&mut self) {
        self.vectors.costs = self.point.iter().map(|_| integer(&mut self.rng, 3)).collect();
    }

    /// Built around a point and multipliers that meet the optimality conditions.
    pub(crate) fn optimal(seed: u64, most_rows: usize) -> Case {
        let mut case = Case::new(seed, most_rows);
        let multipliers = case.surround();
        case.vectors.costs = case.combine(&multipliers);
        Case { minimum: Some(dot(&case.vectors.costs, &case.point)), status: Some(Status::Optimal), ..case }
    }

    /// Has a row that asks for less than the least that the others allow. Its dual may be infeasible too.
    pub(crate) fn infeasible(seed: u64, most_rows: usize) -> Case {
        let mut case = Case::optimal(seed, most_rows);
        case.matrix.push(case.vectors.costs.clone());
        case.vectors.row_lower.push(-INF);
        case.vectors.row_upper.push(case.minimum.unwrap() - 1.0);
        case.random_costs();
        Case { minimum: None, status: Some(Status::Infeasible), ..case }
    }

    /// Feasible, with no bound in the way of a direction that improves the objective.
    pub(crate) fn unbounded(seed: u64, most_rows: usize) -> Case {
        let mut case = Case::new(seed, most_rows);
        case.surround();
        case.random_costs();
        let mut ray: Vec<f64> = case.point.iter().map(|_| integer(&mut case.rng, 1)).collect();
        ray[0] = 1.0;
        case.vectors.costs[0] -= dot(&case.vectors.costs, &ray) + 1.0;
        let changes = case.times(&ray);
        let Vectors { column_lower, column_upper, row_lower, row_upper, .. } = &mut case.vectors;
        for (changes, lower, upper) in [(ray, column_lower, column_upper), (changes, row_lower, row_upper)] {
            for (k, change) in changes.into_iter().enumerate().filter(|change| change.1 != 0.0) {
                if change > 0.0 { upper[k] = INF } else { lower[k] = -INF }
            }
        }
        Case { status: Some(Status::Unbounded), ..case }
    }

    /// Has any status.
    pub(crate) fn arbitrary(seed: u64, most_rows: usize) -> Case {
        let mut case = Case::new(seed, most_rows);
        case.surround();
        case.random_costs();
        for i in 0..case.matrix.len() {
            let shift = if case.rng.random_bool(0.25) { integer(&mut case.rng, 4) } else { 0.0 };
            case.vectors.row_lower[i] += shift;
            case.vectors.row_upper[i] += shift;
        }
        case
    }

    /// Of each known status in turn.
    pub(crate) fn known(seed: u64, most_rows: usize) -> Case {
        [Case::optimal, Case::infeasible, Case::unbounded][seed as usize % 3](seed, most_rows)
    }

    /// The same problem with its rows and columns in another order.
    pub(crate) fn permuted(mut self) -> Case {
        let [rows, columns] = [self.matrix.len(), self.point.len()].map(|count| {
            let mut order: Vec<usize> = (0..count).collect();
            order.shuffle(&mut self.rng);
            order
        });
        let pick = |order: &[usize], from: &mut Vec<f64>| *from = order.iter().map(|&k| from[k]).collect();
        self.matrix = rows.iter().map(|&i| self.matrix[i].clone()).collect();
        let Vectors { costs, column_lower, column_upper, row_lower, row_upper } = &mut self.vectors;
        let by_column = self.matrix.iter_mut().chain([costs, column_lower, column_upper, &mut self.point]);
        by_column.for_each(|vector| pick(&columns, vector));
        [row_lower, row_upper].into_iter().for_each(|vector| pick(&rows, vector));
        self
    }

    /// The same problem in other units: each row and column is scaled, without rounding, by up to `2^±bits`.
    pub(crate) fn rescaled(mut self, bits: i32) -> Case {
        let vectors = &mut self.vectors;
        let mut factor = || 2f64.powi(self.rng.random_range(-bits..=bits));
        for (i, row) in self.matrix.iter_mut().enumerate() {
            let factor = factor();
            row.iter_mut().chain([&mut vectors.row_lower[i], &mut vectors.row_upper[i]]).for_each(|a| *a *= factor);
        }
        for (j, x) in self.point.iter_mut().enumerate() {
            let factor = factor();
            self.matrix.iter_mut().map(|row| &mut row[j]).chain([&mut vectors.costs[j]]).for_each(|a| *a *= factor);
            [x, &mut vectors.column_lower[j], &mut vectors.column_upper[j]].into_iter().for_each(|x| *x /= factor);
        }
        self
    }

    /// With `huge` for some of the columns' missing bounds, as modellers write "no limit".
    pub(crate) fn capped(mut self, huge: f64) -> Case {
        for bound in self.vectors.column_lower.iter_mut().chain(&mut self.vectors.column_upper) {
            if self.rng.random_bool(0.5) {
                *bound = bound.clamp(-huge, huge);
            }
        }
        self
    }

    pub(crate) fn objective(&self) -> Option<f64> {
        self.minimum.map(|minimum| self.sense.sign() * minimum + self.constant)
    }

    pub(crate) fn model(&self) -> Model {
        let rows = self.matrix.iter().enumerate();
        let entries: Vec<_> = rows.flat_map(|(i, row)| row.iter().enumerate().map(move |(j, &a)| (i, j, a))).collect();
        let costs = self.vectors.costs.iter().map(|cost| self.sense.sign() * cost).collect();
        let mut model = Model::from_triplets(&entries, Vectors { costs, ..self.vectors.clone() }).unwrap();
        model.set_sense(self.sense);
        model.set_objective_constant(self.constant).unwrap();
        model
    }
}

/// The cheapest flow across a square grid: large enough for threads and nested dissection, and beyond presolve.
pub(crate) fn grid(seed: u64, side: usize) -> Model {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let mut builder = Model::builder(Sense::Minimize);
    let supply = |node: usize| f64::from(node < side) - f64::from(node >= side * (side - 1));
    let nodes: Vec<_> = (0..side * side).map(|node| builder.add_row("", supply(node)..=supply(node), [])).collect();
    for a in 0..nodes.len() {
        for b in [a + 1, a + side].into_iter().filter(|&b| b < nodes.len()) {
            for (from, to) in [(a, b), (b, a)] {
                let arc = builder.add_column("", rng.random_range(1.0..9.0), 0.0..=rng.random_range(1.5..4.0));
                builder.add_entry(nodes[from], arc, 1.0);
                builder.add_entry(nodes[to], arc, -1.0);
            }
        }
    }
    builder.build().unwrap()
}

/// Packs columns into random rows, so that an optimal basis is many pivots away and its factor fills in.
pub(crate) fn packing(seed: u64, rows: usize) -> Model {
    let (mut rng, mut builder) = (ChaCha8Rng::seed_from_u64(seed), Model::builder(Sense::Maximize));
    let rows: Vec<_> = (0..rows).map(|_| builder.add_row("", ..=rng.random_range(1.0..2.0), [])).collect();
    for _ in 0..3 * rows.len() {
        let column = builder.add_column("", rng.random_range(1.0..1.2), 0.0..);
        for _ in 0..5 {
            builder.add_entry(rows[rng.random_range(0..rows.len())], column, rng.random_range(0.8..1.2));
        }
    }
    builder.build().unwrap()
}

fn integer(rng: &mut ChaCha8Rng, most: i32) -> f64 {
    rng.random_range(-most..=most).into()
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}
