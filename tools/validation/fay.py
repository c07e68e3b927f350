"""Fay et al.: whether stability depends only on the mean number of contacts."""

from project import ROOT, markdown_table, ringfence

from validation.page import Claim, claims_table, figure, panels
from validation.runs import Estimate, run

EXAMPLE = ROOT / "examples" / "branching.toml"
R0, INFECTIOUS_DAYS = 3.5, 14
SHARES = [0.1, 0.2, 0.3, 0.5]
NETWORKS = {
    "binomial": "kind = 'erdos-renyi', mean_degree = 10",
    "uniform": f"kind = 'degrees', weights = {[1] * 21}",
    "scale-free": "kind = 'scale-free', mean_degree = 10",
}


def predicted_r(share: float) -> float:
    """Eq. 7, without tracing."""
    return R0 / (1 + share * (INFECTIOUS_DAYS - 1))


def measured_r(network: str, redrawn: bool, share: float) -> Estimate:
    layer = (
        f"contacts.community={{ {NETWORKS[network]}, reshuffle_daily = {str(redrawn).lower()} }}"
    )
    settings = (
        "days=50",
        "population.size=20000",
        layer,
        f"policies.screen-10.screening.per_day={share:.0%}",
    )
    return run("screening-network", 200, *settings, only="screen-10")["screen-10"]["r"]


def branching() -> tuple[list[Claim], str]:
    laws = {
        "binomial, mean 10": NETWORKS["binomial"],
        "uniform, mean 10": NETWORKS["uniform"],
        "Poisson, mean 5": "kind = 'random', per_day = 5",
    }
    left, right = panels(
        ("Fig. 3a", "share screened each day", "cases after five days"),
        ("Fig. 3b", "lambda", "cases after five days"),
    )
    gaps, shares = [], [share / 10 for share in range(10)]
    for name, law in laws.items():
        vary = "--vary=policies.screen-and-trace.screening.per_day=0%:90%:10"
        results = ringfence(
            "sweep",
            EXAMPLE,
            vary,
            f"--set=contacts.community={{ {law} }}",
            "--policy=screen-and-trace",
        )["results"]
        cases, lambdas = (
            [result["outcomes"]["active_at_end"] for result in results],
            [result["exact"]["lambda"] for result in results],
        )
        left.plot(shares, [count["mean"] for count in cases], "o", label=name)
        right.plot(lambdas, [count["mean"] for count in cases], "o")
        gaps += [
            abs(count["mean"] - 10 * factor**5) / count["se"]
            for count, factor in zip(cases, lambdas, strict=True)
        ]
    right.plot(
        [step / 100 for step in range(20, 145)],
        [10 * (step / 100) ** 5 for step in range(20, 145)],
        "k--",
        label="10 x lambda^5",
    )
    left.legend()
    right.legend()
    settings = (
        "days=2",
        "population={ size = 21, initial_infectious = 1 }",
        "policies.screen-and-trace.screening.per_day=20%",
        f"contacts.community={{ {laws['binomial, mean 10']} }}",
    )
    one = ringfence(
        "run",
        EXAMPLE,
        "--runs=400000",
        "--policy=screen-and-trace",
        *(f"--set={setting}" for setting in settings),
    )["results"][0]
    exact, simulated = one["exact"]["active_at_end"], one["outcomes"]["active_at_end"]["sd"] ** 2
    table = {disease["disease"]: disease for disease in ringfence("plan", "--list")["diseases"]}
    printed = {
        "covid-19": (0.27, 0.23),
        "influenza": (0.07, 0.06),
        "measles": (0.85, 0.58),
        "mumps": (0.3, 0.25),
        "polio": (0.67, 0.47),
        "smallpox": (0.2, 0.18),
    }
    worst = max(
        abs(table[name][key] - value)
        for name, values in printed.items()
        for key, value in zip(("min_testing", "min_testing_half_traced"), values, strict=True)
    )
    sars, ship = (
        table["sars"]["min_testing_half_traced"],
        ringfence("plan", "--r0=11", "--infectious-days=14")["min_testing"],
    )
    return [
        Claim(
            "Fig. 3: mean cases collapse onto lambda",
            f"the widest of {len(gaps)} gaps is {max(gaps):.1f} standard errors",
            max(gaps) < 4,
        ),
        Claim(
            f"A case's variance is gamma: {exact['paper_variance']:.3f} in our test setting",
            f"{simulated:.3f} simulated; {exact['variance']:.3f} exactly",
            abs(exact["variance"] - exact["paper_variance"]) < 0.001,
            "Gamma treats three dependent terms as independent. Eq. 3 can also go negative, so we trace only those really infected, which keeps its mean.",
        ),
        Claim("Table I, for six diseases", f"within {worst:.4f}", worst <= 0.005),
        Claim(
            "Table I: SARS with tracing needs 0.004",
            f"{sars:.4f}",
            abs(sars - 0.004) < 0.0005,
            "Eq. 9 itself gives our value.",
        ),
        Claim(
            "A cruise ship needs 75% tested daily",
            f"{ship:.0%}",
            abs(ship - 0.75) < 0.005,
            "Eq. 9 itself gives our value.",
        ),
    ], figure("fay-branching", "Cases after five days, against screening and against lambda")


def section() -> str:
    closed_forms, collapse = branching()
    results = {
        (network, redrawn): [measured_r(network, redrawn, share) for share in SHARES]
        for redrawn in (True, False)
        for network in NETWORKS
    }
    axes = panels(
        *(
            (title, "share screened each day", "measured R")
            for title in ("Contacts redrawn daily", "Fixed networks")
        )
    )
    smooth = [share / 100 for share in range(8, 53)]
    for panel, redrawn in zip(axes, (True, False), strict=True):
        for network in NETWORKS:
            values = results[network, redrawn]
            panel.errorbar(
                SHARES,
                [r.mean for r in values],
                [2 * r.se for r in values],
                fmt="o-",
                label=network,
            )
        panel.plot(smooth, [predicted_r(share) for share in smooth], "k--", label="Eq. 7")
        panel.axhline(1, color="grey", linewidth=0.5)
        panel.set_ylim(0, 1.15 * max(r.mean for values in results.values() for r in values))
    axes[0].legend()

    def claim(text: str, redrawn: bool, reason: str) -> Claim:
        ratios = [
            (r, predicted_r(share))
            for network in NETWORKS
            for r, share in zip(results[network, redrawn], SHARES, strict=True)
        ]
        low, high = (extreme(r.mean / expected for r, expected in ratios) for extreme in (min, max))
        holds = all(abs(r.mean - expected) <= 4 * r.se + 0.02 * expected for r, expected in ratios)
        return Claim(text, f"R is {low:.2f} to {high:.2f} times Eq. 7", holds, reason)

    claims = [
        *closed_forms,
        claim(
            "Stability depends only on mean degree (contacts redrawn daily)",
            True,
            "No reason is known.",
        ),
        claim(
            "Stability depends only on mean degree (fixed networks)",
            False,
            "People are infected in proportion to their links, so after the first generation a case has more contacts than average. The paper looks only five days ahead.",
        ),
    ]
    cells = [["Eq. 7", *(f"{predicted_r(share):.2f}" for share in SHARES)]]
    cells += [
        [f"{network}, {'redrawn' if redrawn else 'fixed'}", *map(str, values)]
        for (network, redrawn), values in results.items()
    ]
    return f"""## Fay et al.: screening and networks

"Simple Control for Complex Pandemics". Examples: `branching`, and
`screening-network` with 20,000 people, a mean
degree of 10 and R0 {R0}. An outbreak is stable where R is below 1.

{claims_table(claims)}

{collapse}

{markdown_table(["measured R", *(f"{share:.0%} screened" for share in SHARES)], cells)}

{figure("fay-networks", "Measured R against daily screening, on three networks")}"""
