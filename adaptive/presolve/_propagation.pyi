from adaptive.core.matrix import Floats
from adaptive.presolve._workspace import Workspace

def conflict_rays(w: Workspace) -> list[Floats]: ...
