"""On a real cluster of worker processes on loopback. Functions for the workers are local, so that they travel whole."""

import itertools
import os
import threading
import time

import numpy as np
import pytest

import tonelp
from models import covering

dask, distributed = pytest.importorskip("dask"), pytest.importorskip("distributed")

from tonelp.dask import Scenario, sweep  # noqa: E402

MODEL = covering(60)


@pytest.fixture(scope="module")
def client():
    settings = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "scheduler_kwargs": {"dashboard": False}}
    # By default a LocalCluster gives up a worker whose restart takes 15 seconds, as it can on a busy machine.
    patience = {"distributed.scheduler.allowed-failures": 1, "distributed.deploy.lost-worker-timeout": "1h"}
    with (
        dask.config.set(patience),
        distributed.LocalCluster(n_workers=2, threads_per_worker=2, silence_logs=50, **settings) as cluster,
        distributed.Client(cluster) as client,
    ):
        yield client


def scenarios(count):
    rng = np.random.default_rng(0)
    return [
        Scenario()
        .set_costs(rng.choice(120, 3), rng.uniform(1, 2, 3))
        .set_row_bounds(f"R{k % 60 + 1}", 3, np.inf)
        .set_column_bounds(k % 120, 0.1, 9)
        for k in range(count)
    ]


def cold_objective(scenario):
    scenario(model := MODEL.copy())
    return tonelp.solve(model, crossover=True).objective


def in_order(outcomes):
    return sorted(outcomes, key=lambda outcome: outcome.index)


def test_solves_every_scenario_warm_with_the_same_bits_each_time(client):
    many, counts = scenarios(1000), []
    outcomes = in_order(sweep(client, MODEL, many, progress=lambda *count: counts.append(count)))
    assert counts == [(done, 1000) for done in range(1, 1001)]
    assert [outcome.result.objective for outcome in outcomes] == pytest.approx(list(map(cold_objective, many)))
    assert {(outcome.result.report.method, outcome.result.report.iterations) for outcome in outcomes} == {
        ("simplex", 0)
    }
    again = in_order(sweep(client, MODEL, many, keep=lambda solution: solution.values.tobytes()))
    assert [outcome.result for outcome in again] == [outcome.result.values.tobytes() for outcome in outcomes]


def test_the_model_arrives_once_at_each_worker(client, tmp_path):
    def note_arrival(state):
        with (tmp_path / "arrivals").open("a") as file:
            print(os.getpid(), file=file)
        model = tonelp.Model.__new__(tonelp.Model)
        model.__setstate__(state)
        return model

    class Watched(tonelp.Model):
        def __reduce__(self):
            return note_arrival, (self.__getstate__(),)

    model = Watched(MODEL.costs, MODEL.matrix, MODEL.row_lower, MODEL.row_upper)
    assert len(list(sweep(client, model, scenarios(200), batch_size=4))) == 200
    assert sorted(map(int, (tmp_path / "arrivals").read_text().split())) == sorted(client.run(os.getpid).values())


def test_streams_from_an_endless_source_and_cleans_up_when_closed(client):
    def plugins(dask_worker):
        return [name for name in dask_worker.plugins if name.startswith("tonelp")]

    outcomes = sweep(client, MODEL, itertools.cycle(scenarios(5)))
    assert all(outcome.result.status == "optimal" for outcome in itertools.islice(outcomes, 300))
    assert all(client.run(plugins).values())
    outcomes.close()
    assert not any(client.run(plugins).values())


def test_solves_of_several_threads_take_turns(client):
    def span(_):
        began = time.monotonic()
        time.sleep(0.02)
        return os.getpid(), began, time.monotonic()

    spans = sorted(
        outcome.result for outcome in sweep(client, MODEL, scenarios(20), keep=span, batch_size=1, threads=8)
    )
    assert all(first[2] <= second[1] for first, second in itertools.pairwise(spans) if first[0] == second[0])


def test_failed_scenarios_lose_no_other(client):
    many, lock = scenarios(20), threading.Lock()
    many[3] = Scenario().set_costs(0, 50).set_costs("nothing", 1)
    many[4] = Scenario().set_column_bounds(slice(None), 0, 0)
    many[5] = lambda model: lock
    many[6] = lambda model: model.add_rows(np.ones(120), 99, np.inf)
    outcomes = in_order(sweep(client, MODEL, many))
    assert "no column named 'nothing'" in str(outcomes[3].error)
    assert (outcomes[4].result.status, type(outcomes[5].error)) == ("infeasible", TypeError)
    for k in (0, 1, 2, *range(6, 20)):
        assert outcomes[k].result.objective == pytest.approx(cold_objective(many[k]))


def test_a_killed_worker_loses_nothing(client, tmp_path):
    def die_once(model):
        if not (tmp_path / "died").exists():
            (tmp_path / "died").touch()
            os._exit(1)

    many = scenarios(200)
    many[100] = die_once
    outcomes = in_order(sweep(client, MODEL, many))
    many[100] = Scenario()
    assert (tmp_path / "died").exists()
    assert [outcome.result.objective for outcome in outcomes] == pytest.approx(list(map(cold_objective, many)))


def test_a_scenario_that_kills_every_worker_fails_alone(client):
    many = scenarios(60)
    many[20] = lambda model: os._exit(1)
    outcomes = in_order(sweep(client, MODEL, many, batch_size=4))
    assert isinstance(outcomes.pop(20).error, distributed.KilledWorker)
    del many[20]
    assert [outcome.result.objective for outcome in outcomes] == pytest.approx(list(map(cold_objective, many)))


def test_wrong_arguments_are_refused_at_once(client):
    with pytest.raises(TypeError, match="no option"):
        sweep(client, MODEL, [], speed=1)
    with pytest.raises(ValueError, match="batch_size"):
        sweep(client, MODEL, [], batch_size=0)
