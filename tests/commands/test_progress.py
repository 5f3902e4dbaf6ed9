import pytest

from fdafsp_cli.terminal.experiment_progress import Forecast


def test_the_time_left_ignores_compiling_and_then_follows_the_real_pace():
    forecast = Forecast(work=1002, slots=2, warm_up=2)
    forecast.add(1, now=30)
    assert forecast.add(1, now=60) == 500
    left = [forecast.add(1, now=60 + 3 * run) for run in range(1, 501)]
    assert left[-1] == pytest.approx(1500, rel=0.02)
