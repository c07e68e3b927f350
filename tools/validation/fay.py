"""Fay et al.: whether stability depends only on the mean number of contacts."""

from project import markdown_table

from validation.page import Claim, claims_table, figure, panels
from validation.runs import Estimate, run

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


def section() -> str:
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

"Simple Control for Complex Pandemics". Example: `screening-network`, with 20,000 people, a mean
degree of 10 and R0 {R0}. An outbreak is stable where R is below 1.

{claims_table(claims)}

{markdown_table(["measured R", *(f"{share:.0%} screened" for share in SHARES)], cells)}

{figure("fay-networks", "Measured R against daily screening, on three networks")}"""
