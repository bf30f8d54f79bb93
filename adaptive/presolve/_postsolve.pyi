from adaptive.core.matrix import Floats, Indices, Places
from adaptive.presolve._workspace import Workspace

def rows_left(w: Workspace) -> tuple[Indices, Floats, Floats]: ...
def constant_left(w: Workspace) -> float: ...
def columns_left(w: Workspace) -> tuple[Indices, Floats, Floats]: ...
def matrix_left(
    w: Workspace, rows: Indices, columns: Indices
) -> tuple[Floats, Indices, Indices, Floats]: ...
def release_matrix(w: Workspace) -> None: ...
def undo(
    w: Workspace,
    x: Floats,
    d: Floats,
    y: Floats,
    column_place: Places,
    row_place: Places,
    cost_weight: float,
    bound_weight: float,
) -> None: ...
