"""The Excel add-in. Only this package imports xlwings, and never its commercial part."""
