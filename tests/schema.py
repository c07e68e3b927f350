"""An independent validator accepts every shipped scenario, and refuses bad ones: schema.py RINGFENCE"""

import copy
import json
import subprocess
import sys
import tomllib
from pathlib import Path

from jsonschema import Draft7Validator

ROOT = Path(__file__).resolve().parent.parent
schema = json.loads(subprocess.check_output([sys.argv[1], "schema"]))
Draft7Validator.check_schema(schema)
validator = Draft7Validator(schema)


def parse(text):
    # JSON has no dates.
    return json.loads(json.dumps(tomllib.loads(text), default=str))


def read(path):
    return parse(path.read_text(encoding="utf-8"))


folders = ["examples", "tests/data/format-1", "tests/data/version-0.2"]
paths = [path for folder in folders for path in (ROOT / folder).glob("*.toml")]
assert len(paths) > 15
for path in paths:
    validator.validate(read(path))

guided = [
    "init",
    "--setting=care-home",
    "--disease=sars-2003",
    "--people=12",
    "--cases=1",
    "--out=-",
]
text = subprocess.run([sys.argv[1], *guided], check=True, capture_output=True).stdout.decode()
validator.validate(parse(text))

city = read(ROOT / "examples" / "city.toml")
for *tables, key, value in [
    ("days", 0),
    ("dayz", 5),
    ("disease", "symptomatic", 65),
    ("disease", "latent_days", {"dist": "gama", "mean": 3}),
    ("population", "initial_infectious", 0.23),
    ("contacts", "home", "per_day", 3),
    ("contacts", "home", "kind", "house"),
    ("policies", "as-now", "tracing", "action", "jail"),
    ("policies", "as-now", "tracing", False),
    ("policies", "app", "tracing", {"action": "jail"}),
]:
    table = bad = copy.deepcopy(city)
    for name in tables:
        table = table[name]
    table[key] = value
    assert not validator.is_valid(bad), (tables, key)
print(f"The schema accepts {len(paths)} scenarios and refuses the bad ones.")
