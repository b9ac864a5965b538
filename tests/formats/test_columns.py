import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from sumcolor.formats.cells import column_cells, safe_cell, table_bytes
from sumcolor.formats.columns import Picked, columns_bytes

NAMES = st.text(max_size=4) | st.text("ab_ -", max_size=4) | st.just("long" * 30)


@given(
    st.lists(st.tuples(NAMES, st.integers(1, 2**62) | st.integers(1, 300))), st.sampled_from(",\t")
)
def test_columns_give_what_the_csv_module_gives(rows, separator):
    names, numbers = [name for name, _ in rows], [number for _, number in rows]
    backwards = Picked(column_cells(names[::-1], separator), np.arange(len(rows))[::-1])
    columns = {"job": backwards, "start": np.array(numbers, dtype=np.int64), "time": numbers}
    expected = [list(columns), *((safe_cell(name), number, number) for name, number in rows)]
    assert columns_bytes(columns, separator) == table_bytes(expected, separator)
