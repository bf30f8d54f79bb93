"""Random small models, typed with random mixtures of people's habits."""

import re
from fractions import Fraction
from typing import NamedTuple

NAMES = ["x y z", "x1 x2 x3", "chairs tables desks", "A B C", "e1 e2 e3", "x_1 x_2 x_3"]
RELATIONS = {"<=": ["<=", "≤", "=<", "⩽"], ">=": [">=", "≥", "=>"], "=": ["=", "=="]}


class Meant(NamedTuple):
    sense: str
    costs: dict
    rows: list  # of terms, a relation and a limit
    integers: list


def meant_model(rng):
    names = rng.choice(NAMES).split()[: rng.randint(2, 3)]

    def terms(chosen):
        values = [1, 1, 2, 3, 5, -1, -2, 12, Fraction(1, 2), Fraction(1, 3), Fraction(5, 2)]
        return {name: Fraction(rng.choice(values)) for name in chosen}

    rows = [
        (
            terms(rng.sample(names, rng.randint(2, len(names))) if k else names),
            way,
            rng.randint(1, 40),
        )
        for k, way in enumerate(rng.choices(list(RELATIONS), [5, 2, 1], k=rng.randint(2, 4)))
    ]
    return Meant(rng.choice(["max", "min"]), terms(names), rows, names[: rng.choice([0, 0, 2])])


class Typist:
    """`care` is the chance that each choice is the plain one. A slip changes what the text says."""

    def __init__(self, rng, has_semicolons, care, slips):
        self.rng, self.end, self.care, self.slips = rng, ";" * has_semicolons, care, slips

    def pick(self, plain, *habits, slips=()):
        if slips and self.slips and self.rng.random() < 0.1:
            self.slips -= 1
            return self.rng.choice(slips)
        return plain if not habits or self.rng.random() < self.care else self.rng.choice(habits)

    def name(self, name):
        slips = [name.swapcase(), f"{name}.", f"%{name}", f"${name}", f"{name}/1"]
        slips += [name[:-1], name[0] + name[2:]] * (len(name) > 4)
        slips += [name.replace("_", ""), f"x({name[-1]})"] * ("_" in name)
        return self.pick(name, slips=slips)

    def term(self, size, name):
        name, (top, below) = self.name(name), size.as_integer_ratio()
        habits = [f"{size}*{name}", f"{name}*{size}", f"{size} × {name}", f"{name} · {size}"]
        habits += [f"{top}{name} / {below}", f"({size}){name}"] * (below > 1 and name[0] != "e")
        slips = [f"{top} {name}/{below}"] * (below > 1) + [f"{top}{name}"] * (below == 1)
        return self.pick(f"{size} {name}", *habits, slips=slips)

    def sum(self, terms):
        factor = self.pick(1, 2, 4)
        words = [
            f"{self.pick('-', '−') if value < 0 else '+'} {self.term(abs(value) / factor, name)}"
            for name, value in terms.items()
        ]
        text = " ".join(words).removeprefix("+ ")
        forms = [f"{factor}({text})", f"{factor} * ({text})", f"({text})*{factor}"]
        return text if factor == 1 else self.rng.choice(forms)

    def row(self, k, terms, way, limit):
        label = self.pick(f"c{k}: ", "", f"{k}: " * (not self.end), slips=[f"{k}) ", f"({k}) "])
        right = self.pick(limit, f"{3 * limit}/3", slips=[f"{limit} kg", f"{limit} ({k})"])
        end = self.pick(self.end, f"{self.end}  # wood", f"{self.end} // a, b", slips=[""])
        comment = self.pick(
            "", "# wood\n", "// labour: x <= 1\n", slips=["#wood\n", "#c9: x <= 1\n"]
        )
        return f"{comment}{label}{self.sum(terms)} {self.pick(*RELATIONS[way])} {right}{end}"

    def text(self, meant):
        names, end = list(meant.costs), self.end
        sense = meant.sense + self.pick(":" if end else "imize\n", "", " z0 =", "imise Profit =")
        lines = [self.pick("", "# my model", "// week 3"), f"{sense} {self.sum(meant.costs)}{end}"]
        lines.append(
            self.pick("", "subject to") if end else self.pick("Subject To", "s.t.:", "st:")
        )
        rows = [self.row(k, *row) for k, row in enumerate(meant.rows, 1)]
        if self.pick(False, slips=[True]):
            rows = [re.sub(r"^(\w+: )?", f"{k}. ", row) for k, row in enumerate(rows, 1)]
        lines += [*rows, "" if end else self.pick("", "Bounds", "Bounds:")]
        limits = f"{', '.join(names)} ≥ 0", ", ".join(f"{name} >= 0" for name in names)
        lines.append(
            self.pick("", *(line + end for line in limits), slips=[",".join(names) + " >= 0"])
        )
        if listed := self.pick(" ", ", ", ",").join(meant.integers):
            lines.append(f"int {listed};" if end else f"{self.pick('Generals', 'int:')}\n {listed}")
        return "\n".join([*lines, "" if end else "End", ""])
