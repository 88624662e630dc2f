import openpyxl

import greyxl
from tests.support.cases import ROOT


def test_a_witness_is_read_only_where_there_are_no_other_streams(tmp_path):
    study, path = greyxl.read(ROOT / "templates" / "four-streams.xlsx"), tmp_path / "r.xlsx"
    greyxl.write(greyxl.analyse(study, ["cost-range"]), path)
    book = openpyxl.load_workbook(path)
    book["Streams"].title = "Sheet1"
    book.save(path)
    assert greyxl.read(path).streams == study.streams

    for title in set(book.sheetnames) - {"Witness low", "Settings"}:
        del book[title]
    book.active = 0
    book.save(path)
    witness = greyxl.read(path)
    assert [stream.name for stream in witness.streams] == [stream.name for stream in study.streams]
    assert all(part.size.is_exact for stream in witness.streams for part in stream.segments)
