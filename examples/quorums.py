"""How large must the quorums be, if `faults` of the nodes may lie?"""

from satchel import And, Card, DeclareSort, Expr, Implies, Int, Sets, prove

nodes, faulty, a, b = Sets("nodes faulty a b", DeclareSort("Node"))
faults = Int("faults")


def meet_in_an_honest_node(size: Expr) -> Expr:
    system = And(Card(nodes) == 3 * faults + 1, faulty <= nodes, Card(faulty) <= faults)
    quorums = And((group <= nodes) & (Card(group) >= size) for group in (a, b))
    return Implies(system & quorums, Card((a & b) - faulty) > 0)


assert prove(meet_in_an_honest_node(2 * faults + 1), certify=True)
assert not prove(Implies(faults > 0, meet_in_an_honest_node(2 * faults)))
