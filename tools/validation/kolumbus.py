"""Kolumbus and Nisan: tracking and testing."""

from typing import Any

from project import markdown_table

from validation.page import Claim, claims_table, figure, panels
from validation.runs import Policy, run

EXAMPLE = "track-and-test"
METHODS = "none quarantine track-and-quarantine track-and-test"
LEVELS = [0, 0.2, 0.3, 0.4, 0.6, 0.8]
CLOSED = "population.imports.per_day=0"
COST_MAP = ("labour lost, %", "infected, %")

Lockdowns = dict[float, dict[str, Policy]]


def lockdowns(example: str, *settings: str) -> Lockdowns:
    def at(level: float) -> dict[str, Policy]:
        levels = [f"policies.{name}.lockdown.level={level}" for name in METHODS.split()]
        return run(example, 20, *settings, *levels, only=METHODS)

    return {level: at(level) for level in LEVELS}


def place(policy: Policy) -> tuple[float, float]:
    return 100 * policy.labour.mean, 100 * policy.infected.mean


def draw_lockdowns(panel: Any, results: Lockdowns) -> None:
    for name in METHODS.split():
        panel.plot(
            *zip(*(place(results[level][name]) for level in LEVELS), strict=True), "o-", label=name
        )
    panel.set_yscale("log")


def draw_on_off(panel: Any, policies: dict[str, Policy]) -> None:
    for names, label in (
        ("ABCDEFGHIJKL", "bounded Track and Test"),
        ("MNOPQRSTUVWX", "random tests"),
    ):
        panel.plot(*zip(*(place(policies[name]) for name in names), strict=True), "o", label=label)
    for name in "ABCDEFGMNOPQRSTUVWX":
        panel.annotate(
            "G-L" if name == "G" else name,
            place(policies[name]),
            xytext=(4, 3),
            textcoords="offset points",
        )
    panel.set_yscale("log")
    panel.legend()


def both(policy: Policy) -> str:
    return f"{policy.infected.percent()} infected, {policy.labour.percent()} of labour"


def in_order(methods: dict[str, Policy]) -> tuple[str, bool]:
    shares = [methods[name].infected for name in METHODS.split()]
    means = [share.mean for share in shares]
    return ", ".join(share.percent() for share in shares), means == sorted(means, reverse=True)


def fixed_lockdown_claims(closed: Lockdowns, opened: Lockdowns) -> list[Claim]:
    lax, middling, strict = (closed[level]["none"].infected for level in (0.3, 0.6, 0.8))
    return [
        Claim("A 30% lockdown infects over 80%", lax.percent(), lax.mean > 0.8),
        Claim(
            "A 60% lockdown infects about 40%",
            middling.percent(),
            abs(middling.mean - 0.4) < 0.05,
            "The final-size equation gives 54% at R0 3.6 x 0.4.",
        ),
        Claim(
            "An 80% lockdown ends the outbreak", f"{strict.percent()} infected", strict.mean < 0.01
        ),
        Claim(
            "From worst to best: nothing, Quarantine, Track and Quarantine, Track and Test",
            *in_order(opened[0]),
        ),
    ]


def track_and_test_claims(quarantine: Policy) -> tuple[list[Claim], Policy]:
    closed, opened = (
        run(EXAMPLE, 200, *system, only="track-and-test")["track-and-test"]
        for system in ([CLOSED], [])
    )
    peaks = [max(policy.daily["tests", "mean"]) / 1000 for policy in (closed, opened)]
    active = [policy["peak_active"].mean / 1000 for policy in (quarantine, opened)]
    fleeting = run(
        EXAMPLE, 20, "policies.track-and-test.tests.linger_days=0", only="track-and-test"
    )["track-and-test"].infected
    return [
        Claim(
            "Track and Test alone infects under 2% (closed) and 4% (open)",
            f"{closed.infected.percent()}; {opened.infected.percent()}",
            closed.infected.mean < 0.02 and opened.infected.mean < 0.04,
        ),
        Claim(
            "(The same, if the recovered never test positive)",
            f"{fleeting.percent()} (open)",
            fleeting.mean < 0.04,
            "The paper does not say how long a test stays positive. Its result needs tests that find a case's recovered source.",
        ),
        Claim(
            "Its mean daily tests peak near 0.25% of people",
            f"{peaks[0]:.2f}% (closed); {peaks[1]:.2f}% (open)",
            all(abs(peak - 0.25) < 0.075 for peak in peaks),
        ),
        Claim(
            "Active cases peak at the order of 30% under Quarantine, and 0.3% under Track and Test",
            f"{active[0]:.0f}%; {active[1]:.2f}%",
            15 < active[0] < 60 and 0.15 < active[1] < 0.6,
        ),
    ], opened


def capacity_and_symptoms(unbounded: Policy) -> tuple[list[Claim], str]:
    left, middle, right = panels(
        ("Fig. 2: the symptom rate, under Quarantine", "share with symptoms", "% of people"),
        ("Fig. 4: the number of tests", "tests a day, % of people", "infected, %"),
        ("Fig. 8: tests used by Track and Test", "day", "% of people; band: middle half of runs"),
    )
    rates = [rate / 10 for rate in range(11)]
    by_rate = [
        run(EXAMPLE, 4, f"disease.symptomatic={rate}", only="quarantine")["quarantine"]
        for rate in rates
    ]
    symptomatic = [policy["symptomatic"].mean / 1000 for policy in by_rate]
    left.plot(rates, [place(policy)[1] for policy in by_rate], "o-", label="infected")
    left.plot(rates, symptomatic, "o-", label="with symptoms")
    left.legend()
    worst = rates[symptomatic.index(max(symptomatic))]

    def with_tests(percent: float) -> dict[str, Policy]:
        settings = (
            f"policies.track-and-test.tests.capacity={percent}%",
            f"policies.quarantine.screening.per_day={percent}%",
        )
        return run(
            EXAMPLE,
            20,
            *settings,
            "policies.quarantine.tests.linger_days=10",
            only="quarantine track-and-test",
        )

    by_capacity = {percent: with_tests(percent) for percent in (0, 0.1, 0.25, 0.5, 1, 2, 3)}
    for name, label in (
        ("track-and-test", "bounded Track and Test"),
        ("quarantine", "random tests"),
    ):
        middle.plot(
            list(by_capacity),
            [place(result[name])[1] for result in by_capacity.values()],
            "o-",
            label=label,
        )
    middle.legend()
    mean, low, high = (
        [tests / 1000 for tests in unbounded.daily["tests", statistic]]
        for statistic in ("mean", "q25", "q75")
    )
    right.plot(mean)
    right.fill_between(range(len(mean)), low, high, alpha=0.2)
    half, three = (by_capacity[percent]["track-and-test"].infected for percent in (0.5, 3))
    return [
        Claim(
            "Symptomatic cases peak at a middling symptom rate", f"at {worst}", 0.5 <= worst <= 0.9
        ),
        Claim(
            "Bounded Track and Test needs tests for 3% a day",
            f"{half.percent()} infected at 0.5%; {three.percent()} at 3%",
            half.mean > 0.1,
            "0.5% is enough, as the paper's own peak of 0.25% suggests. Its contact rate is not stated, and more contacts need more tests.",
        ),
    ], figure("kolumbus-tests", "Symptom rates, test capacity and daily tests")


def on_off_claims(table: dict[str, Policy]) -> list[Claim]:
    a = table["A"]
    fixed = run("on-off-lockdowns", 20, "policies.A.lockdown={ level = 0.3 }", only="A")["A"]
    pairs = list(zip("ABCDEFGHIJKL", "MNOPQRSTUVWX", strict=True))
    better = sum(
        all(
            ours < theirs
            for ours, theirs in zip(place(table[one]), place(table[other]), strict=True)
        )
        for one, other in pairs
    )
    dearer = sum(
        table[eased].labour.mean > table[strict].labour.mean
        for strict, eased in zip("ABCDEFMNOPQR", "GHIJKLSTUVWX", strict=True)
    )
    return [
        Claim("Policy A infects under 2%", a.infected.percent(), a.infected.mean < 0.02),
        Claim(
            "Policy A costs 35% of labour",
            a.labour.percent(),
            abs(a.labour.mean - 0.35) < 0.03,
            "The time spent locked down depends on the contact rate and first cases, which the paper does not state.",
        ),
        Claim(
            "Policy A is far cheaper than a fixed lockdown",
            f"A: {both(a)}. Fixed 30%: {both(fixed)}",
            a.labour.mean < 0.8 * fixed.labour.mean,
            "With these tests, tracing is near the threshold already, so a mild fixed lockdown does as well.",
        ),
        Claim(
            "Under each On-Off rule, Track and Test beats random tests on both counts",
            f"in {better} of 12",
            better == 12,
        ),
        Claim(
            "Easing only to 50% costs more than lifting fully", f"in {dearer} of 12", dearer == 12
        ),
    ]


def section() -> str:
    closed, opened, world = lockdowns(EXAMPLE, CLOSED), lockdowns(EXAMPLE), lockdowns("small-world")
    axes = panels(
        ("Fig. 3a: closed", *COST_MAP),
        ("Fig. 3b: open", *COST_MAP),
        ("Fig. 9: small world, open", *COST_MAP),
    )
    for panel, results in zip(axes, (closed, opened, world), strict=True):
        draw_lockdowns(panel, results)
    axes[1].legend()
    fixed_figure = figure("kolumbus-lockdowns", "Cost maps of four methods under fixed lockdowns")

    lattice = "contacts.community={ kind = 'small-world', radius = 3, long_links = 3, daily_chance = 0.1 }"
    table, world_table = (
        run("on-off-lockdowns", 40),
        run("on-off-lockdowns", 40, "population.size=99856", lattice),
    )
    for panel, policies in zip(
        panels(
            ("Fig. 5a: On-Off policies", *COST_MAP), ("Fig. 10a: in the small world", *COST_MAP)
        ),
        (table, world_table),
        strict=True,
    ):
        draw_on_off(panel, policies)
    on_off_figure = figure("kolumbus-on-off", "Cost maps of the 24 On-Off policies")

    testing, unbounded = track_and_test_claims(opened[0]["quarantine"])
    capacity, tests_figure = capacity_and_symptoms(unbounded)
    claims = [
        *fixed_lockdown_claims(closed, opened),
        *testing,
        *capacity,
        *on_off_claims(table),
        Claim("In a small world the methods keep their order", *in_order(world[0])),
    ]
    cells = [
        [
            name,
            *(
                share.percent()
                for result in (table, world_table)
                for share in (result[name].infected, result[name].labour)
            ),
        ]
        for name in table
    ]
    return f"""## Kolumbus and Nisan: tracking and testing

"On the Effectiveness of Tracking and Testing in SEIR Models". Examples: `track-and-test`,
`track-and-test-town`, `on-off-lockdowns` and `small-world`.

{claims_table(claims)}

The points on each line below are lockdowns of 0, 20, 30, 40, 60 and 80%. The paper gives no
parameters for its small world, so only the order of the methods can be compared there.

{fixed_figure}

{tests_figure}

{on_off_figure}

Table 1 in full, at 40 runs each. The paper plots these but prints no values.

{markdown_table(["policy", "infected", "labour lost", "small world: infected", "labour lost"], cells)}"""
