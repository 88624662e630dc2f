"""The input workbook: its schema, its reader and its templates."""
