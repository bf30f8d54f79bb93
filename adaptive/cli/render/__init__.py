"""Results as text, tables and pictures. It may use `cli.terminal` and `cli.files`."""
