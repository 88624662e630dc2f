"""Finish a file from openpyxl, so that it is valid Open XML in the form that Excel itself saves."""

import io
import re
import zipfile

_METADATA = b"""<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
<metadata xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main" \
xmlns:xda="http://schemas.microsoft.com/office/spreadsheetml/2017/dynamicarray">\
<metadataTypes count="1"><metadataType name="XLDAPR" minSupportedVersion="120000" copy="1" \
pasteAll="1" pasteValues="1" merge="1" splitFirst="1" rowColShift="1" clearFormats="1" \
clearComments="1" assign="1" coerce="1" cellMeta="1"/></metadataTypes>\
<futureMetadata name="XLDAPR" count="1"><bk><extLst>\
<ext uri="{bdbb8cdc-fa1e-496e-a857-3c3f30c029c3}">\
<xda:dynamicArrayProperties fDynamic="1" fCollapsed="0"/></ext></extLst></bk></futureMetadata>\
<cellMetadata count="1"><bk><rc t="1" v="0"/></bk></cellMetadata></metadata>"""
_LINKS = "xl/_rels/workbook.xml.rels"
_FONT_ORDER = (b"b", b"i", b"sz", b"color", b"name", b"family", b"scheme")
_INLINE_STRING = re.compile(rb't="inlineStr"><is>(.*?)</is>', re.DOTALL)
_ARRAY_CELL = re.compile(rb'(<c [^>]*)(><f t="array")')

Parts = dict[str, bytes]


def finished(workbook: bytes) -> bytes:
    with zipfile.ZipFile(io.BytesIO(workbook)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    sheets = [name for name in parts if re.fullmatch(r"xl/worksheets/\w+\.xml", name)]
    _order_fonts(parts)
    _share_strings(parts, sheets)
    _let_arrays_spill(parts, sheets)
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    return packed.getvalue()


def _order_fonts(parts: Parts) -> None:
    def ordered(font: re.Match[bytes]) -> bytes:
        items = re.findall(rb"(<(\w+)[^>]*>)", font[1])
        items.sort(key=lambda item: _FONT_ORDER.index(item[1]))
        return b"<font>" + b"".join(element for element, _ in items) + b"</font>"

    parts["xl/styles.xml"] = re.sub(rb"<font>(.*?)</font>", ordered, parts["xl/styles.xml"])


def _share_strings(parts: Parts, sheets: list[str]) -> None:
    strings: dict[bytes, int] = {}

    def shared(cell: re.Match[bytes]) -> bytes:
        return b't="s"><v>%d</v>' % strings.setdefault(cell[1], len(strings))

    for name in sheets:
        parts[name] = _INLINE_STRING.sub(shared, parts[name])
    if strings:
        table = b'<sst xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main">'
        table += b"".join(b"<si>%b</si>" % text for text in strings) + b"</sst>"
        _add_part(parts, "sharedStrings", "sharedStrings", table)


def _let_arrays_spill(parts: Parts, sheets: list[str]) -> None:
    """openpyxl knows only the old kind of array formula, which has a fixed size."""
    if arrays := [name for name in sheets if b'<f t="array"' in parts[name]]:
        for name in arrays:
            parts[name] = _ARRAY_CELL.sub(rb'\1 cm="1"\2', parts[name])
        _add_part(parts, "metadata", "sheetMetadata", _METADATA)


def _add_part(parts: Parts, name: str, kind: str, content: bytes) -> None:
    parts[f"xl/{name}.xml"] = content
    media = f"application/vnd.openxmlformats-officedocument.spreadsheetml.{kind}+xml"
    link = f"http://schemas.openxmlformats.org/officeDocument/2006/relationships/{kind}"
    entries = {
        "[Content_Types].xml": f'<Override PartName="/xl/{name}.xml" ContentType="{media}"/>',
        _LINKS: f'<Relationship Id="{name}" Target="{name}.xml" Type="{link}"/>',
    }
    for index, entry in entries.items():
        body, _, closing = parts[index].rpartition(b"</")
        parts[index] = body + entry.encode() + b"</" + closing
