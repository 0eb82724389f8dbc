import copy

from cdlogic.parsing.parser import Parser, Route


def on_each_route(grammar):
    """The grammar again for each way of carrying choices, with tables of its own.

    The first is the parser's own choice.
    """
    grammars = []
    for route in (None, Route.DELAYED, Route.SPLIT, Route.FORMULAS):
        grammars.append(copy.copy(grammar))
        grammars[-1]._parser = Parser(grammar._compiled, route)
    return grammars
