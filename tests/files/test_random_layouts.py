"""Random series in random layouts are read rightly or refused, and never misread."""

import json
import re
from collections import Counter

import pytest

import hurstbreak as hb
from hurstbreak.files import choice, roles
from tests.files.random_layouts import is_right, written

# The single seeds are rare kinds: a GPS week like a year, a steady wind, a comma like a decimal.
SEEDS = [*range(10_000, 10_200), 20_397, 20_473, 31_696, 32_726, 32_875, 41_038]


def outcome(read, file):
    try:
        return "right" if is_right(read(file.text), file.series) else "misread"
    except hb.InputError as question:
        remedy = re.search(r'column=("[^"]+")', str(question))
    assert is_right(read(file.text, file.by_hand["column"]), file.series)
    assert read(file.text, json.loads(remedy[1])).count()
    return "asked"


def test_none_is_misread_and_most_need_no_question(read):
    outcomes = {seed: outcome(read, written(seed)) for seed in SEEDS}
    assert [seed for seed in SEEDS if outcomes[seed] == "misread"] == []
    assert Counter(outcomes.values())["right"] > 0.8 * len(SEEDS)


def test_each_can_be_read_by_hand(read):
    for seed in SEEDS[:100]:
        file = written(seed)
        assert is_right(read(file.text, **file.by_hand), file.series), seed


@pytest.mark.parametrize(
    ("module", "check"),
    [
        (roles, "follows_line"),
        (roles, "goes_round"),
        (choice, "are_codes"),
        (choice, "are_directions"),
    ],
)
def test_without_any_one_check_some_are_misread(read, monkeypatch, module, check):
    monkeypatch.setattr(module, check, lambda *_: False)
    assert any(outcome(read, written(seed)) == "misread" for seed in SEEDS)
