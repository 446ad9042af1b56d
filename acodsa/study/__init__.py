"""The study: grids of runs, their records, statistics, figures, and the book that shows them."""
