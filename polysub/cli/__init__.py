"""The command line: arguments, tables and progress. The only part of polysub that prints."""
