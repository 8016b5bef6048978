"""The column types that other programs write to Parquet."""

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from infraccs.errors import InputError
from infraccs.readers.formats import parquet


@pytest.mark.parametrize(
    ("column", "text"),
    [
        (pa.array(["Köln".encode()]), "Köln"),
        (pa.array([b"\x89PNG"]), ""),
        (pa.array(np.array([1.2], "f2")), "1.2"),
        (pa.array([1], pa.duration("ns")), "1"),
        (pa.array([1], pa.date32()), "1970-01-02"),
    ],
)
def test_a_value_is_read_as_it_was_written(tmp_path, column, text):
    pq.write_table(pa.table({"value": column}), tmp_path / "a.parquet")
    assert parquet.read(tmp_path / "a.parquet", None).rows == [[text]]


def test_broken_geoparquet_metadata_is_explained(tmp_path):
    pq.write_table(pa.table({"id": [1]}, metadata={"geo": "[]"}), tmp_path / "a.parquet")
    with pytest.raises(InputError, match="cannot be read as Parquet"):
        parquet.read(tmp_path / "a.parquet", None)
