"""Look at a saved workbook from outside."""

import openpyxl


def values(path, sheet):
    return [list(row) for row in openpyxl.load_workbook(path)[sheet].iter_rows(values_only=True)]


def appearance(path):
    """Everything that a user would see, without the time stamps."""
    return {
        sheet.title: (
            [
                (
                    c.coordinate,
                    getattr(c.value, "text", c.value),
                    c.comment and c.comment.text,
                    c.fill.fgColor.rgb,
                    c.font.b,
                    c.alignment.horizontal,
                )
                for row in sheet.iter_rows()
                for c in row
            ],
            [(str(menu.sqref), menu.formula1) for menu in sheet.data_validations.dataValidation],
            {letter: column.width for letter, column in sheet.column_dimensions.items()},
            {number: row.height for number, row in sheet.row_dimensions.items()},
            sheet.freeze_panes,
        )
        for sheet in openpyxl.load_workbook(path)
    }
