"""The commands. All printing lives here."""
