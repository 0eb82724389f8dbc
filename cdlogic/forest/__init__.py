"""The packed forest: all the readings of a sentence, sharing what they have in common.

Read `edges` first, for the nodes and how they are counted, and then `forest`, for what the parser
returns; `reading` builds one reading from that. To ask anything else of a forest, `placed` gives
each edge one place and `facts` names what its steps say. `outside` then counts the readings behind
a fact, `narrowing` keeps or drops them, and `cpsat` hands them to a solver.
"""
