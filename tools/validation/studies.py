"""Three studies that set policy, beside their published figures."""

import math

from project import markdown_table

from validation.runs import Estimate, run

# Percent of outbreaks controlled at each share traced: read off their figure, and independent.
HELLEWELL = {0: (7, 3), 20: (10, 6), 40: (18, 14), 60: (43, 40), 80: (87, 91), 100: (100, 100)}
# By policy, days between tests and days to a result.
LARREMORE = {
    ("pcr", 1, 0): 0,
    ("pcr", 1, 2): 0.271,
    ("pcr", 3, 0): 0.106,
    ("pcr", 7, 0): 0.464,
    ("rapid", 1, 0): 0,
    ("rapid", 3, 0): 0.179,
    ("rapid", 7, 0): 0.533,
}
# By pupils, percent vaccinated and policy: the mean infected, and the chance of 10 or more.
MEASLES = {
    (474, 74): {"none": ("44.9", "71%"), "exclude": ("5.86", "19%")},
    (614, 88): {"none": ("6.22", ""), "exclude": ("2.73", "")},
}


def hellewell() -> str:
    def controlled(share: int) -> str:
        watch = run("monitoring", 4000, f"policies.watch.tracing.recall={share}%")["watch"]
        return Estimate(1 - watch["still_going"].mean, watch["still_going"].se).percent()

    rows = [
        ["Ringfence", *map(controlled, HELLEWELL)],
        ["an independent simulator", *(f"{values[1]}%" for values in HELLEWELL.values())],
        ["read off their figure", *(f"{values[0]}%" for values in HELLEWELL.values())],
    ]
    return f"""### Hellewell et al. 2020: watching contacts

The example `monitoring`, at R0 2.5. These are the outbreaks that are over by day 90.

{markdown_table(["contacts traced", *(f"{share}%" for share in HELLEWELL)], rows)}

Their code draws one delay for a whole generation, which raises their first columns."""


def larremore() -> str:
    untested = run("viral-load", 1000, only="symptoms-only")["symptoms-only"]["r"]
    rows = []
    for (policy, days, delay), expected in LARREMORE.items():
        own = f"policies.{policy}"
        settings = (f"{own}.routine_tests.all.every_days={days}", f"{own}.tests.delay_days={delay}")
        values = run("viral-load", 400, *settings, only=policy)[policy].runs["r"]
        r = Estimate.of(values or [0])
        ratio = r.mean / untested.mean
        left = Estimate(ratio, math.hypot(r.se, ratio * untested.se) / untested.mean)
        rows.append([f"`{policy}`", str(days), str(delay), str(left), str(expected)])
    header = ["test", "days between tests", "days to a result", "Ringfence", "independent"]
    return f"""### Larremore et al. 2021: frequency beats sensitivity

The example `viral-load`. This is R, over R with isolation on symptoms alone.

{markdown_table(header, rows)}

The authors' own ratios are about 0.06 lower than the independent ones, because their denominator counts some
spread that symptoms would have stopped."""


def measles() -> str:
    rows = []
    for (pupils, share), published in MEASLES.items():
        settings = (f"population.size={pupils}", f"groups.vaccinated.size={share}%")
        for name, ours in run("measles-exclusion", 10_000, *settings).items():
            infected, large = published[name]
            figures = [str(ours["infected"]), infected, ours["large_outbreak"].percent(), large]
            rows.append([f"{pupils}, {share}%", f"`{name}`", *figures])
    header = ["pupils, vaccinated", "policy", "infected", "theirs", "10 or more", "theirs"]
    return f"""### Measles in a school: sending the unvaccinated home

The example `measles-exclusion`, beside the stored means of the epiworld measles model, from 2,000 runs.

{markdown_table(header, rows)}"""


def section() -> str:
    introduction = """## Studies that set policy

Their rules were read from the authors' public code. The test suite checks each table."""
    return "\n\n".join([introduction, hellewell(), larremore(), measles()])
