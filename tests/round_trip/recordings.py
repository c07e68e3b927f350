"""Timed contacts, stays and memberships. The plain copies are worked out minute by minute."""

import collections
import itertools

import networkx as nx
import pandas
from networks import LAYER
from trial import Trial, write_plain
from writers import every_way, some_ids

# The clocks go forward in Berlin on the fourth night.
START = pandas.Timestamp("2021-03-25")
DAY = 1440


def at(minute):
    return START + pandas.Timedelta(minutes=minute)


def daily(path, amounts, heading):
    """`amounts` are by day and pair."""
    rows = [(at(day * DAY).date(), a, b, amount) for (day, a, b), amount in amounts.items()]
    return write_plain(path, [("date", "a", "b", heading), *rows])


def facts_of(amounts):
    pairs, days = {frozenset(key[1:]) for key in amounts}, [day for day, *_ in amounts]
    return f"{len(pairs)} pairs, {max(days) - min(days) + 1} days"


def contacts(luck, folder):
    ids = some_ids(luck, luck.randint(5, 9))
    pairs = [*itertools.pairwise(ids), *luck.sample(list(itertools.combinations(ids, 2)), 6)]
    rows, minutes, days = [], collections.Counter(), {}
    for a, b in dict.fromkeys(pairs):
        start, length = luck.randrange(12 * DAY), luck.choice([5, 45, 600, 3000])
        rows.append((at(start), at(start + length), a, b, length))
        minutes.update((minute // DAY, a, b) for minute in range(start, start + length))
        days |= {(day, a, b): 1 for day in range(start // DAY, (start + length) // DAY + 1)}
    frame = pandas.DataFrame(rows, columns=["start", "end", "source", "target", "minutes"])
    timed, covered = daily(folder / "t.csv", minutes, "minutes"), daily(folder / "d.csv", days, "w")
    firsts = {((start - START).days, a, b): 1 for start, _, a, b, _ in rows}
    instants = daily(folder / "i.csv", firsts, "w")
    facts = {timed: facts_of(minutes), covered: facts_of(days), instants: facts_of(firsts)}

    def trial(name, path, plain=timed, **known):
        return Trial(f"contacts, {name}", LAYER, path, plain, known, facts=facts[plain])

    ended, lasting = frame.drop(columns="minutes"), frame.drop(columns="end")
    for name, path in every_way(folder, "ended", ended):
        # That one writes a date and time as two cells, without quotes.
        if name != "R write.table":
            yield trial(f"with ends, by {name}", path)
    who, start, end = frame[["source", "target"]], frame.start.dt, frame.end.dt
    parts = {part: getattr(start, part) for part in ("year", "month", "day", "hour", "minute")}
    serial = (frame[["start", "end"]] - pandas.Timestamp("1899-12-30")) / pandas.Timedelta(days=1)
    forms = {
        "lengths": (lasting, timed),
        "timedeltas": (who.assign(time=frame.start, duration=frame.end - frame.start), timed),
        "five columns": (who.assign(**parts, minutes=frame.minutes), timed),
        "four columns": (
            who.assign(start_date=start.date, start_time=start.time).assign(
                end_date=end.date, end_time=end.time
            ),
            timed,
        ),
        "serial dates": (who.join(serial), timed),
        "unix": (who.assign(time=(frame.start - pandas.Timestamp(0)).dt.total_seconds()), instants),
        "dates": (who.assign(start=start.date, end=end.date), covered),
        "no length": (who.assign(start=frame.start, end=frame.start), instants),
        "as index": (who.set_index(frame.start.rename(None)), instants),
    }
    for name, (table, plain) in forms.items():
        table.to_csv(folder / f"{name}.csv")
        yield trial(name, folder / f"{name}.csv", plain, time_unit="days")
        if name != "timedeltas":
            table.to_excel(folder / f"{name}.xlsx")
            yield trial(f"{name}, in a workbook", folder / f"{name}.xlsx", plain)
    for order, spelling in [("day-first", "%d/%m/%Y %H:%M"), ("month-first", "%m/%d/%y %I:%M %p")]:
        ended.to_csv(folder / f"{order}.csv", date_format=spelling)
        yield trial(order, folder / f"{order}.csv", date_order=order)
    zoned = who.assign(time=start.tz_localize("Europe/Berlin", nonexistent="shift_forward"))
    zoned.to_csv(folder / "zoned.csv")
    yield trial("offsets", folder / "zoned.csv", instants)

    graph = nx.Graph()
    for begins, ends, a, b, _ in rows:
        graph.add_edge(a, b, start=str(begins), end=str(ends))
    for name, write in [("graphml", nx.write_graphml), ("gml", nx.write_gml)]:
        write(graph, folder / f"timed.{name}")
        yield trial(f"timed {name}", folder / f"timed.{name}")
    spells = nx.Graph()
    for begins, ends, a, b, _ in rows:
        spells.add_edge(a, b, spells=[(str(begins.date()), str(ends.date()))])
    nx.write_gexf(spells, folder / "spells.gexf")
    yield trial("GEXF spells", folder / "spells.gexf", covered)


def stays(luck, folder):
    ids, rows, present = some_ids(luck, luck.randint(5, 9)), [], collections.defaultdict(list)
    for index, person in enumerate(ids):
        # Everyone is there at noon on day 2 and meets someone, so all are in the plain copy.
        ward = ["east", "west"][index // 2 % 2]
        start, end = 3600 - 60 * luck.randint(1, 50), 3600 + 60 * luck.randint(1, 200)
        start, end = (0, 12 * DAY - 60) if index < 2 else (start, end)
        rows.append((person, ward, at(start), at(end)))
        for hour in range(start // 60, end // 60):
            present[hour, ward].append(person)
    minutes = collections.Counter()
    for (hour, _), people in present.items():
        minutes.update({(hour // 24, *pair): 60 for pair in itertools.combinations(people, 2)})
    plain = daily(folder / "wards.csv", minutes, "minutes")
    headings = luck.choice(["person place start end", "patient ward admitted discharged"])
    frame = pandas.DataFrame(rows, columns=headings.split())
    for name, path in every_way(folder, "stays", frame):
        if name != "R write.table":
            yield Trial(f"stays, by {name}", LAYER, path, plain, facts=facts_of(minutes))


def memberships(luck, folder):
    ids, courses = some_ids(luck, luck.randint(6, 12)), ["maths", "art", "music"]
    rows = [(person, courses[index % 3]) for index, person in enumerate(ids)]
    rows += [(person, "choir") for person in luck.sample(ids, 3)]
    pairs = itertools.combinations(rows, 2)
    shared = collections.Counter(frozenset((a, b)) for (a, x), (b, y) in pairs if x == y)
    links = [(*pair, count) for pair, count in shared.items()]
    plain = write_plain(folder / "classmates.csv", [("from", "to", "weight"), *links])
    frame = pandas.DataFrame(rows, columns=["student", "course"])
    pandas.crosstab(frame.student, frame.course).to_csv(folder / "crosstab.csv")
    known, facts = {"matrix_of": "places"}, f"{len(shared)} pairs"
    for name, path in [*every_way(folder, "roll", frame), ("crosstab", folder / "crosstab.csv")]:
        yield Trial(f"memberships, by {name}", LAYER, path, plain, known, facts=facts)


def trials(luck, folder):
    for kind in (contacts, stays, memberships):
        yield from kind(luck, folder)
