"""A week's rota with two people on each day, at the least cost."""

from satchel import AtMost, Card, EnumSort, Optimize, Set, Sum, sat

Person, people = EnumSort("Person", ["ada", "ben", "cleo", "dev"])
ada, ben, cleo, dev = people
wage = {ada: 5, ben: 3, cleo: 4, dev: 2}
week = {day: Set(day, Person) for day in ["mon", "tue", "wed", "thu", "fri"]}

rota = Optimize()
rota.add(Card(crew) == 2 for crew in week.values())
rota.add(AtMost([crew.contains(person) for crew in week.values()], 3) for person in people)
rota.add(~week["mon"].contains(dev), ~week["fri"].contains(ben))
cost = rota.minimize(Sum(Sum(crew, of=wage) for crew in week.values()))
rota.add_soft(week["wed"].contains(ada))

assert rota.check() == sat
model = rota.model()
for day, crew in week.items():
    print(day, *sorted(map(str, model[crew])))
print("cost", cost.value())
