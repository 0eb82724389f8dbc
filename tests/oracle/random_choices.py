"""Random disjunctions and controls, for either notation."""

from oracle.syntax import Choice

# One arity a name, so that an entry and its types always agree on it.
ARITIES = {"r": 2, "s": 2, "t": 3}


def choice(rng, alternative):
    name = rng.choice([None, None, None, "r", "r", "s", "t"])
    return Choice(name, [alternative() for _ in range(ARITIES.get(name) or rng.choice([2, 2, 3]))])


def control(rng, definition, inherited=(), share=0.4):
    """Perhaps give the definition controls, on its own names and on inherited ones."""
    names = sorted({*inherited, *(each.name for each in definition.choices() if each.name)})

    def test():
        name = rng.choice(names)
        first = definition.first_occurrence(name)
        written = [part.text for part in first.parts if hasattr(part, "text")] if first else []
        if written and rng.random() < 0.6:
            return "is", name, rng.choice(written)
        return "rank", name, rng.randint(1, ARITIES[name])

    def formula(depth):
        if not depth or rng.random() < 0.2:
            return test()
        operator = rng.choice(["!", "!", "&", "|", "|", "=>", "=>", "<=>"])
        return operator, *(formula(depth - 1) for _ in range(1 if operator == "!" else 2))

    if names and rng.random() < share:
        definition.controls = tuple(formula(2) for _ in range(rng.choice([1, 1, 2])))
    return definition
