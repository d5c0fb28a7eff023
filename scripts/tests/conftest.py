import os
import subprocess
from collections.abc import Callable
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture(scope="session")
def lp_bench() -> Callable[..., None]:
    """Runs the release build of lp-bench, which must succeed."""
    program = ROOT / os.environ.get("CARGO_TARGET_DIR", "target") / "release" / "lp-bench"
    assert program.exists(), "build it first: cargo build --release -p lp-bench"
    return lambda *arguments: subprocess.run([program, *arguments], check=True, timeout=120).check_returncode()
