import gzip
import io

import numpy as np
import openpyxl
import pytest

import hurstbreak as hb
from hurstbreak.files import limits


def test_a_file_past_the_limit_is_refused_by_its_size(tmp_path):
    with (path := tmp_path / "huge.csv").open("wb") as file:
        file.truncate(2**30 + 1)
    with pytest.raises(hb.InputError, match="1 GiB"):
        hb.read_series(path)


def _far_cell():
    book, data = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"], book.active["ZZ1000000"] = 1, 2
    book.save(data)
    return data.getvalue()


def _npy_header():
    header, data = {"descr": "<f8", "fortran_order": False, "shape": (10**9,)}, io.BytesIO()
    np.lib.format.write_array_header_1_0(data, header)
    return data.getvalue()


@pytest.mark.parametrize(
    ("make", "limit"),
    [
        (lambda: gzip.compress(b"1\n" * 10**6), "GiB unpacked"),
        (lambda: (b"1.5," * 10_001 + b"2\n") * 3, "10,000 columns"),
        (_far_cell, "50,000,000 values"),
        (_npy_header, "50,000,000 values"),
    ],
)
def test_small_files_that_describe_too_much_are_refused(tmp_path, monkeypatch, make, limit):
    monkeypatch.setattr(limits, "MOST_BYTES", 10**6)
    (path := tmp_path / "data").write_bytes(make())
    with pytest.raises(hb.InputError, match=limit):
        hb.read_series(path)
