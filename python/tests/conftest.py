import os
from pathlib import Path

import pytest

from models import make_workshop


@pytest.fixture
def workshop():
    return make_workshop()


@pytest.fixture
def public_models():
    if "TONELP_DATA" not in os.environ:
        pytest.skip("public models: TONELP_DATA is not set")
    return Path(os.environ["TONELP_DATA"]) / "models"


@pytest.fixture
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
