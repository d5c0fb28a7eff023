//! Multi-commodity flow: least-cost routes through arcs whose capacities all commodities share.
//!
//! Supplies and capacities are derived from a planted flow, so the model is feasible. Costs are positive and flows
//! are not negative, so it is bounded.

use tonelp::{Model, ModelBuilder, Sense};

use super::Dice;

/// A node's arcs go to both neighbours on a ring, and to one nearby node on each side.
const ARCS_PER_NODE: usize = 4;
/// A flow leaves a node, enters one, and uses a capacity.
const ENTRIES_PER_FLOW: usize = 3;
const LEAST_NODES: usize = 8;
const NODES_PER_SHIPMENT: usize = 8;
const HOPS_PER_SHIPMENT: usize = 12;

pub(super) fn build(nonzeros: usize, dice: &mut Dice) -> ModelBuilder {
    let commodities = (nonzeros.isqrt().isqrt() / 2).max(2);
    let nodes = (nonzeros / (ENTRIES_PER_FLOW * ARCS_PER_NODE * commodities)).max(LEAST_NODES);
    let mut heads = Vec::new();
    for node in 0..nodes {
        let [ahead, behind] = [(); 2].map(|()| 2 + dice.below(nodes.isqrt()));
        heads.extend([1, nodes - 1, ahead, nodes - behind].map(|distance| (node + distance) % nodes));
    }
    let lengths: Vec<f64> = heads.iter().map(|_| dice.within(10..=100)).collect();

    let mut builder = Model::builder(Sense::Minimize);
    let mut loads = vec![0.0; heads.len()];
    let mut flows = Vec::new();
    for _ in 0..commodities {
        let supplies = plant(&heads, &mut loads, dice);
        let balances: Vec<_> = supplies.into_iter().map(|supply| builder.add_row("", supply..=supply, [])).collect();
        for (arc, &head) in heads.iter().enumerate() {
            let flow = builder.add_column("", lengths[arc] + dice.within(0..=20), 0.0..);
            builder.add_entry(balances[arc / ARCS_PER_NODE], flow, 1.0);
            builder.add_entry(balances[head], flow, -1.0);
            flows.push(flow);
        }
    }
    for (arc, load) in loads.into_iter().enumerate() {
        let sharers = flows[arc..].iter().step_by(heads.len()).map(|&flow| (flow, 1.0));
        builder.add_row("", ..=load + dice.within(1..=10), sharers);
    }
    builder
}

/// Sends one commodity's shipments on random walks, adds them to `loads`, and gives each node's net supply.
fn plant(heads: &[usize], loads: &mut [f64], dice: &mut Dice) -> Vec<f64> {
    let nodes = heads.len() / ARCS_PER_NODE;
    let mut supplies = vec![0.0; nodes];
    for _ in 0..nodes / NODES_PER_SHIPMENT {
        let (mut node, amount) = (dice.below(nodes), dice.within(5..=50));
        supplies[node] += amount;
        for _ in 0..HOPS_PER_SHIPMENT {
            let arc = node * ARCS_PER_NODE + dice.below(ARCS_PER_NODE);
            loads[arc] += amount;
            node = heads[arc];
        }
        supplies[node] -= amount;
    }
    supplies
}
