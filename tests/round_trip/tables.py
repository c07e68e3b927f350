"""People files, and matrices of contact rates."""

import itertools

import numpy
import pandas
from trial import Trial, write_plain
from writers import every_way, r_frame, r_vector, some_ids, with_pandas, with_r

LISTED = """
population = { people = "{path}", initial_infectious = 1, group_by = "age" }
groups = { young.values = "0-11", old = { values = "12+", susceptibility = 0.4 } }
contacts.c = { kind = "file", path = "friends.csv" }
contacts.d = { kind = "fixed-groups", attribute = "room" }
"""
MIXING = """
population.initial_infectious = 5
groups = { "65+".size = 100, "0-19".size = 150, "20-64".size = 300 }
contacts.c = { kind = "matrix", path = "{path}", per_day = 1 }
"""
GROUPS = ["0-19", "20-64", "65+"]
SPELLINGS = [
    GROUPS,
    ["[0,20)", "[20,65)", "65+"],
    ["Under 20", "20 to 64", "65 and over"],
    ["00_19", "20_64", "65_plus"],
    ["0", "20", "65"],
]


def people(luck, folder):
    ids = some_ids(luck, luck.randint(6, 14))
    luck.shuffle(ids)
    write_plain(folder / "friends.csv", [("from", "to"), *itertools.pairwise(ids)])
    rooms = [None, *(luck.choice([101, 102, 103, None]) for _ in ids[2:]), 101]
    ages = [7, 40, *(luck.choice([7, 9, 15, 40]) for _ in ids[2:])]
    rows = list(zip(ids, ages, rooms, strict=True))
    plain = write_plain(folder / "people.csv", [("id", "age", "room"), *rows])
    heading = luck.choice(["id", "pupil", "person_id", "name", "who"])
    frame = pandas.DataFrame(rows, columns=[heading, "age", "room"])
    indexed = frame.set_index(heading).rename_axis(None)
    setup = r_frame(indexed) + f"; rownames(x) <- {r_vector([str(each) for each in ids])}"
    ways = {"write.csv": "write.csv(x, out)", "write.table": "write.table(x, out)"}
    written = [
        *every_way(folder, "people", frame),
        *with_pandas(folder, "indexed", indexed, needs_index=True),
        *with_r(folder, "row-names", setup, ways),
    ]
    for name, path in written:
        known = {"id_column": "1" if "indexed" in path.name or "row-n" in path.name else heading}
        name, facts = f"people, by {name}", f"{len(ids)} people"
        yield Trial(name, LISTED, path, plain, known, table="population", facts=facts)


def rates(luck, folder):
    values = numpy.array([[luck.randint(1, 40) / 4 for _ in GROUPS] for _ in GROUPS])
    rows = [(label, *row) for label, row in zip(GROUPS, values.tolist(), strict=True)]
    plain = write_plain(folder / "rates.csv", [("", *GROUPS), *rows])
    labels = luck.choice(SPELLINGS)
    frame = pandas.DataFrame(values, index=labels, columns=labels)
    long = frame.rename_axis(index="participant_age", columns="contact_age").stack()
    long = long.rename("contacts").reset_index()
    setup = f"x <- matrix({r_vector(values.T.flatten().tolist())}, 3)"
    setup += f"; rownames(x) <- colnames(x) <- {r_vector(labels)}"
    ways = {
        "write.csv": "write.csv(x, out)",
        "write.csv2": "write.csv2(x, out)",
        "write.table": "write.table(x, out)",
        "data.frame": "write.csv(data.frame(x), out)",
        "as.table": "write.csv(as.data.frame(as.table(x)), out)",
    }
    written = [
        *with_pandas(folder, "square", frame, needs_index=True),
        *with_pandas(folder, "long", long),
        *with_pandas(folder, "swapped", long[["contact_age", "participant_age", "contacts"]]),
        *with_r(folder, "rates", setup, ways),
    ]
    others = {
        "columns only": lambda path: frame.to_csv(path, index=False),
        "rows only": lambda path: frame.to_csv(path, header=False),
        "shuffled rows": frame.iloc[[2, 0, 1]].to_csv,
        "totals": frame.assign(Total=frame.sum(axis=1)).to_csv,
    }
    for name, write in others.items():
        write(folder / f"{name}.csv")
        written.append((name, folder / f"{name}.csv"))
    with pandas.ExcelWriter(folder / "sheets.xlsx") as book:
        (2 * frame.T).to_excel(book, sheet_name="North")
        frame.to_excel(book, sheet_name="South")
    for name, path in [*written, ("two sheets", folder / "sheets.xlsx")]:
        yield Trial(f"rates, by {name}", MIXING, path, plain, {"sheet": "South"}, facts="3 groups")


def trials(luck, folder):
    yield from people(luck, folder)
    yield from rates(luck, folder)
