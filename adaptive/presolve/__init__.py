"""Presolve and postsolve: each reduction of a model stands beside its undoing.

`schedule.presolve` is the way in. It may use the folders from `core` to `lu`.
"""
