"""The sparse compiled core; docs/engine.md gives its notation."""
