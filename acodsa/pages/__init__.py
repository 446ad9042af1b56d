"""What the notebooks put on their pages: prose, tables, figures, animations and playgrounds."""
