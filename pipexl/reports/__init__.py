"""Reports of values only: one for each workbook, a summary across them, and a comparison of two."""
