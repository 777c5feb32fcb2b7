import compileall
import gc

import pytest
from helpers import ROOT, Bench
from hypothesis import HealthCheck, settings

from station_tui.rules import gate

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, max_examples=60, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


def pytest_configure(config):
    """Under PYTHONDONTWRITEBYTECODE, each of the hundreds of programs that are started would compile it all again."""
    if not hasattr(config, "workerinput"):
        compileall.compile_dir(ROOT / "station_tui", quiet=2)


def pytest_collection_finish():
    gc.freeze()  # or every full collection goes through thousands of tests


@pytest.fixture(autouse=True)
def own_surroundings(tmp_path, monkeypatch):
    """No test reads the user's settings or reaches the machine's printers."""
    monkeypatch.setenv("STATION_TUI_HOME", str(tmp_path / "home"))
    monkeypatch.setenv("CUPS_SERVER", str(tmp_path / "no-printer.sock"))
    monkeypatch.setenv("LC_ALL", "C.UTF-8")


@pytest.fixture
def bench(tmp_path):
    """An open desk at 青溪 with 值班甲 on duty."""
    with Bench(tmp_path / "data") as bench:
        bench.do("duty 值班甲")
        yield bench


@pytest.fixture
def overlook(monkeypatch):
    """Blinds the gate to the kinds of protection that are named."""

    def blind(*kinds):
        found = gate.protections_at
        monkeypatch.setattr(
            gate, "protections_at", lambda *at: (p for p in found(*at) if type(p).__name__ not in kinds)
        )

    return blind
