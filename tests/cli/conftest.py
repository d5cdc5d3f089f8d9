import sys

import pytest

from hurstbreak.analysis import survey_work
from hurstbreak.cli import main
from tests.surveys import QuickRows


@pytest.fixture
def survey(monkeypatch, capsys):
    def call(line, status=0):
        words = line.split() if isinstance(line, str) else line
        monkeypatch.setattr(sys, "argv", ["hurstbreak", "survey", *words])
        with pytest.raises(SystemExit) as stopped:
            main()
        printed = capsys.readouterr()
        assert stopped.value.code == status, printed.err
        return printed

    return call


@pytest.fixture
def quick(monkeypatch, tmp_path):
    """Surveys are made in a scratch folder, with a stand-in for the analysis."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(survey_work, "row_for", rows := QuickRows())
    return rows
