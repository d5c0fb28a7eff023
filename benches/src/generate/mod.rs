//! Seeded families of feasible, bounded models.
//!
//! Results of different releases are compared on these, so a family never changes: a test pins its numbers. They
//! come from integer draws and exactly rounded arithmetic, and so are the same on every platform.

mod barycenter;
mod covering;
mod cube;
mod expansion;
mod flow;
mod grid;
mod network;
mod planning;
mod policy;
mod regression;
mod stochastic;
mod transport;
mod trend;

use std::ops::RangeInclusive;

use clap::ValueEnum;
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{RngCore, SeedableRng};
use tonelp::{Model, ModelError};

#[derive(Clone, Copy, Debug, ValueEnum)]
pub(crate) enum Family {
    /// Commodities that share the capacities of a network; the factor fills in heavily
    MultiCommodity,
    /// Production and stock over periods of a fixed size; the factor grows linearly
    MultiPeriod,
    /// Heating a square plate towards a target; the factor is that of a mesh
    GridControl,
    /// One commodity through a random network; the factor is nearly dense, but conjugate gradients converge
    RandomNetwork,
    /// Covering tasks with crews that each do a few at random; a nearly dense factor, with inequalities
    Covering,
    /// The values of a discounted decision process; a nearly dense factor, with free columns and many more rows
    Policy,
    /// A least-deviations fit with split coefficients; the data are dense, and columns come with their negatives
    Regression,
    /// Shipping from every source to every sink; the factor is cheap beside the passes over the columns
    Transport,
    /// A piecewise linear trend through a long series; the factor is a narrow band, and very ill-conditioned
    Trend,
    /// Capacities for the routing of many scenarios; linking columns, and a large optimal face
    TwoStage,
    /// Wind, gas and storage for many hours; linking columns, and a chain through time
    Expansion,
    /// The mean of many point clouds; transports that short columns link
    Barycenter,
    /// Heaters that keep cells of a cube warm; a square block of free columns, whose factor fills in heavily
    HeatedCube,
}

impl Family {
    /// A model with about `nonzeros` entries, or the family's smallest.
    pub(crate) fn generate(self, nonzeros: usize, seed: u64) -> Result<Model, ModelError> {
        let (name, build): (_, fn(usize, &mut Dice) -> _) = match self {
            Family::MultiCommodity => ("multi-commodity", flow::build),
            Family::MultiPeriod => ("multi-period", planning::build),
            Family::GridControl => ("grid-control", grid::build),
            Family::RandomNetwork => ("random-network", network::build),
            Family::Covering => ("covering", covering::build),
            Family::Policy => ("policy", policy::build),
            Family::Regression => ("regression", regression::build),
            Family::Transport => ("transport", transport::build),
            Family::Trend => ("trend", trend::build),
            Family::TwoStage => ("two-stage", stochastic::build),
            Family::Expansion => ("expansion", expansion::build),
            Family::Barycenter => ("barycenter", barycenter::build),
            Family::HeatedCube => ("heated-cube", cube::build),
        };
        let mut model = build(nonzeros, &mut Dice::new(seed)).build()?;
        model.set_name(format!("{name}-{nonzeros}-{seed}"));
        Ok(model)
    }
}

/// A source of random numbers. It uses only ChaCha's raw stream, since rand's distributions may change between
/// releases.
pub(crate) struct Dice(ChaCha8Rng);

impl Dice {
    pub(crate) fn new(seed: u64) -> Dice {
        let mut key = [0; 32];
        key[..8].copy_from_slice(&seed.to_le_bytes());
        Dice(ChaCha8Rng::from_seed(key))
    }

    pub(crate) fn below(&mut self, count: usize) -> usize {
        (self.0.next_u64() % count as u64) as usize
    }

    /// `N` different numbers below `count`, which is at least `N`.
    pub(crate) fn distinct<const N: usize>(&mut self, count: usize) -> [usize; N] {
        let mut drawn = [0; N];
        for k in 0..N {
            drawn[k] = self.below(count);
            while drawn[..k].contains(&drawn[k]) {
                drawn[k] = self.below(count);
            }
        }
        drawn
    }

    /// Draws a whole number from `range`.
    pub(crate) fn within(&mut self, range: RangeInclusive<i32>) -> f64 {
        f64::from(*range.start()) + self.below((range.end() - range.start() + 1) as usize) as f64
    }
}
