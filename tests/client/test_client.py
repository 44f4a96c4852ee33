import subprocess
import sys
import threading

import pytest

from crewflow import InfeasibleError, InputError, Project, SearchOptions, StopReason
from tests.support.cases import case, case_path, grid


def test_a_script_without_a_main_guard_or_a_close_runs_once_and_exits(server, tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "from crewflow import Client, load_project\n"
        f"print(Client().evaluate(load_project({str(case_path('case_study'))!r})).duration_days)\n",
        encoding="utf-8",
    )
    finished = subprocess.run([sys.executable, script], capture_output=True, text=True, timeout=100)
    assert (finished.stdout, finished.stderr) == ("464.0\n", "")


def test_errors_come_back_typed(client):
    with pytest.raises(InputError) as raised:
        client.optimize(Project())
    assert raised.value.faults == client.validate(Project())
    with pytest.raises(InfeasibleError):
        client.optimize(grid([[3], [3]], finishByDay=5))


def test_stopping_before_the_search_returns_the_listed_order(client):
    stop = threading.Event()
    stop.set()
    result = client.optimize(case("case_study"), SearchOptions(time_limit_seconds=99), stop=stop)
    assert result.stop_reason == StopReason.STOP_REASON_INTERRUPTED
    assert result.schedule.order == result.baseline.order
