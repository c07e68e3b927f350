"""Writes one table in each tool's default and common ways."""

import subprocess

import openpyxl
import pandas
from openpyxl.chart import BarChart, Reference

R_WAYS = {
    "write.csv": "write.csv(x, out)",
    "write.csv-bare": "write.csv(x, out, row.names = FALSE, quote = FALSE, na = '')",
    "write.csv2": "write.csv2(x, out)",
    "write.table": "write.table(x, out)",
    "write.table-tabs": "write.table(x, out, sep = '\\t', quote = FALSE)",
    "write.table-NA": "write.table(x, out, sep = '\\t', col.names = NA)",
    "read-and-written": "write.csv(x, out); write.csv(read.csv(out, colClasses = 'character'), out)",
}


def with_r(folder, stem, setup, ways=R_WAYS):
    """`setup` is R that makes `x`. Yields each way's name and file."""
    paths = {way: folder / f"{stem}-{way}.txt" for way in ways}
    script = [setup, *(f"out <- '{paths[way]}'; {code}" for way, code in ways.items())]
    subprocess.run(
        ["Rscript", "--vanilla", "-"],
        input="\n".join(script),
        text=True,
        check=True,
        env={"PATH": "/usr/local/bin:/usr/bin:/bin", "LANG": "C.UTF-8", "TZ": "UTC"},
    )
    yield from ((f"R {way}", path) for way, path in paths.items())


def r_vector(values):
    def item(value):
        if pandas.isna(value):
            return "NA"
        if isinstance(value, pandas.Timestamp):
            return f"as.POSIXct('{value}')"
        return f'"{value}"' if isinstance(value, str) else str(value)

    return "c(" + ", ".join(map(item, values)) + ")"


def r_frame(frame):
    columns = ", ".join(f"`{name}` = {r_vector(frame[name].tolist())}" for name in frame)
    return f"x <- data.frame({columns})"


def dressed(path, rows):
    """A workbook as people keep them: a title, a chart on its own sheet, and a note below."""
    book = openpyxl.Workbook()
    sheet = book.active
    for row in [["Spring term survey"], [], *rows, [], ["Source: the school office"]]:
        sheet.append([None if pandas.isna(cell) else cell for cell in row])
    sheet.merge_cells("A1:B1")
    chart = BarChart()
    chart.add_data(Reference(sheet, min_col=1, min_row=3, max_row=5))
    book.create_chartsheet("Chart").add_chart(chart)
    book.save(path)


def with_pandas(folder, stem, frame, needs_index=False):
    def twice(path):
        frame.to_csv(path)
        pandas.read_csv(path, dtype=str, keep_default_na=False).to_csv(path)

    def declared(path):
        path.write_text("sep=;\n" + frame.to_csv(sep=";", decimal=",", index=needs_index))

    ways = {
        "to_csv.csv": frame.to_csv,
        "tabs.tsv": lambda path: frame.to_csv(path, sep="\t", index=needs_index),
        "quoted.csv": lambda path: frame.to_csv(path, quoting=1, encoding="utf-8-sig"),
        "utf-16.csv": lambda path: frame.to_csv(path, encoding="utf-16", lineterminator="\r\n"),
        "declared.csv": declared,
        "packed.csv.gz": frame.to_csv,
        "packed.zip": frame.to_csv,
        "to_excel.xlsx": frame.to_excel,
    }
    if not needs_index:
        ways |= {
            "no-index.csv": lambda path: frame.to_csv(path, index=False),
            "read-and-written.csv": twice,
            "capitals.csv": lambda path: frame.rename(columns=str.upper).to_csv(path, index=False),
            "offset.xlsx": lambda path: frame.to_excel(path, index=False, startrow=2, startcol=1),
            "dressed.xlsx": lambda path: dressed(path, [list(frame), *frame.astype(object).values]),
        }
    for way, write in ways.items():
        path = folder / f"{stem}-{way}"
        write(path)
        yield f"pandas {way}", path


def every_way(folder, stem, frame):
    yield from with_pandas(folder, stem, frame)
    yield from with_r(folder, stem, r_frame(frame))


def some_ids(luck, count):
    """Counted, sparse, round enough for R to write as 1e+05, or names."""
    kind = luck.choice(["from 0", "from 1", "sparse", "round", "codes", "names"])
    names = "Ana Ben Cem Dee David Eli Fay Gus Hal Ivy Jo Kai Lea Max Nia Oli Pia Raj Sum Zoe"
    return {
        "from 0": list(range(count)),
        "from 1": list(range(1, count + 1)),
        "sparse": luck.sample(range(1000, 2000), count),
        "round": [100000 * (n + 1) for n in range(count)],
        "codes": [f"p{n}" for n in luck.sample(range(100), count)],
        "names": luck.sample(names.split(), count),
    }[kind]
