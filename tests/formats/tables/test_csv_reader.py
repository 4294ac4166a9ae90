import pytest

from paintsched import InputError
from paintsched.formats.tables.csv_reader import read_rows


def test_rows_of_any_csv(tmp_path):
    """Semicolons win although the decimal commas are as many; empty rows keep their place."""
    (file := tmp_path / "known.csv").write_bytes(
        b'\xef\xbb\xbfa;b\r\n\r\n"x" ; 1,5\r\n\'=y;2,5\r\n'
    )
    assert read_rows(file) == [["a", "b"], [], ["x", "1,5"], ["=y", "2,5"]]


def test_an_open_quotation_mark_does_not_swallow_rows(tmp_path):
    (file := tmp_path / "known.csv").write_text('a,b\n1,"2\n3,4\n')
    with pytest.raises(InputError, match="row 2: a quotation mark"):
        read_rows(file)
