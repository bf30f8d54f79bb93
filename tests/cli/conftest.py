import numpy as np
import pytest


@pytest.fixture(scope="session")
def slow_model(tmp_path_factory):
    """A covering model whose factors fill in, so that it takes far longer than any test waits."""
    rng, size = np.random.default_rng(0), 20_000
    rows = [
        " + ".join(f"{rng.integers(1, 9)} x{j}" for j in rng.choice(size, 8, replace=False))
        for _ in range(size)
    ]
    path = tmp_path_factory.mktemp("slow") / "slow.lp"
    objective = " + ".join(f"x{j}" for j in range(size))
    path.write_text(f"min\n{objective}\nst\n" + " >= 1\n".join([*rows, "end\n"]))
    return path
