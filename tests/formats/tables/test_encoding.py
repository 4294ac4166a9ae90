"""Short files in Windows code pages, most of which are valid in several others too."""

import pytest

from paintsched import InputError, read_instance, read_schedule

CREWS = [
    ("cp932", "田中 さとう"),
    ("cp932", "髙橋 山本"),
    ("cp950", "陳大文"),
    ("cp950", "張偉 李淑芬"),
    ("gbk", "李强 马超 何平"),
    ("gbk", "陳大文 黃俊傑"),
    ("cp949", "김민수"),
    ("cp949", "이영희 박철수"),
    ("cp1250", "Paweł Wójcik"),
    ("cp1250", "Dvořák"),
    ("cp1251", "Иван"),
    ("cp1251", "Петров Ольга"),
    ("cp1252", "Søren Muñoz Hélène"),
    ("cp1254", "Şule Çağlar Öztürk"),
]


def day(folder, names, encoding, paint="grey"):
    rows = "".join(f"{name},3\n" for name in names)
    (folder / "workers.csv").write_bytes(f"id,touch_up\n{rows}".encode(encoding))
    tasks = f"id,type,area,paint\na,touch_up,5,{paint}\n"
    (folder / "tasks.csv").write_bytes(tasks.encode(encoding))
    return folder


@pytest.mark.parametrize(("encoding", "crew"), CREWS)
def test_a_code_page_is_guessed_and_announced(tmp_path, caplog, encoding, crew):
    instance = read_instance(day(tmp_path, crew.split(), encoding))
    assert [worker.id for worker in instance.workers] == crew.split()
    assert "give --encoding" in caplog.text


def test_the_files_of_a_folder_are_judged_together(tmp_path):
    """Alone, the paint's two syllables would pass for Chinese."""
    assert read_instance(day(tmp_path, ["김민수"], "cp949", "회색")).tasks[0].paint == "회색"


def test_the_caller_decides_what_the_bytes_cannot(tmp_path, caplog):
    """Polish ń and Spanish ñ are one byte."""
    (plan := tmp_path / "plan").write_bytes("task,worker,start,end\na,Uczeń,0,4".encode("cp1250"))
    folder = day(tmp_path, ["Uczeń"], "cp1250")
    assert read_instance(folder, encoding="cp1250").workers[0].id == "Uczeń"
    assert read_schedule(plan, encoding="windows-1250").assignments[0].worker == "Uczeń"
    assert not caplog.text
    read_instance(folder)
    assert "cp1250 gives 'Uczeń'" in caplog.text


@pytest.mark.parametrize("saved", ["utf-8", "utf-16", "utf-16-le"])
def test_unicode_is_not_garbled_by_an_encoding_meant_for_another_file(tmp_path, saved):
    assert read_instance(day(tmp_path, ["Zoë"], saved), encoding="cp1252").workers[0].id == "Zoë"


@pytest.mark.parametrize(
    ("encoding", "message"),
    [("klingon", "unknown encoding"), ("hex", "unknown encoding"), ("gbk", "line 2: is not gbk")],
)
def test_a_wrong_encoding_is_refused(tmp_path, encoding, message):
    with pytest.raises(InputError, match=message):
        read_instance(day(tmp_path, ["Zoë"], "cp1252"), encoding=encoding)
