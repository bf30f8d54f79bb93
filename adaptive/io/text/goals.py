"""What Gurobi's and CPLEX's files say of each of several objectives, besides its terms."""

from typing import NamedTuple

from adaptive.core.model import Model
from adaptive.core.options import Sense
from adaptive.core.text import quote
from adaptive.io.text.messages import Fault

RANK_KEYS = ("Priority", "Weight", "AbsTol", "RelTol")


class Goal(NamedTuple):
    name: str
    rank: dict[str, str]
    at: int

    def sense(self, common: Sense) -> Sense:
        """All share one sense, which a negative weight turns round."""
        try:
            numbers = {key: float(word) for key, word in self.rank.items()}
        except ValueError:
            cause = "a priority, a weight and two tolerances must be numbers"
            raise Fault(self.at, f"objective {quote(self.name)}: {cause}") from None
        if numbers.get("Weight", 1) < 0:
            return "max" if common == "min" else "min"
        return common


def row_of_goal(k: int) -> int:
    """Entries of objectives have negative rows."""
    return -1 - k


def ranks_to_write(model: Model) -> list[list[str]]:
    """By default each objective outranks the next, so other solvers too put the first first."""
    count, ranks = len(model.objectives), []
    for k, objective in enumerate(model.objectives):
        rank = dict(zip(RANK_KEYS, (str(count - k), "1", "0", "0"), strict=True))
        if any(model._ranks):
            rank |= {"Priority": "0"} | model._ranks[k]
        sign = "" if objective.sense == model.sense else "-"
        ranks.append(list((rank | {"Weight": sign + rank["Weight"].lstrip("+-")}).values()))
    return ranks
