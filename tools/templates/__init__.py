"""One file or folder a template. Each has `build()`, and a line in pipexl/workbook/templates.py for `pipexl new`."""
