from contextlib import ExitStack

import pytest

from tests.support.reader import Reader


@pytest.fixture
def reader(sunward, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("SUNWARD_PORT", raising=False)
    with ExitStack() as stack:
        yield Reader(sunward, stack)
