"""How long a planner waits in the dashboard, timed inside the browser."""

from collections import defaultdict
from collections.abc import Callable
from statistics import median

from benchmarks import generated
from benchmarks.dashboard import served
from benchmarks.real_files import WEEKLY_SKUS
from benchmarks.tables import Row, at_most, print_figures
from tests.browser.conftest import IDLE, Dashboard

SKUS, ROUNDS = 1_000, 5
PAGES = ("SKU", "Plan", "What if", "Report", "Data", "Comparison")

# The answer is the page's first heading and first key figure, once they differ and are not stale.
STOPWATCH = """() => {
  const idle = IDLE;
  const parts = () => ['h2', '[data-testid=stMetricValue]']
    .map(part => document.querySelector(`[data-testid=stMain] ${part}`)).filter(Boolean);
  const answer = () => parts().map(part => part.textContent).join();
  const before = answer();
  let start, answered;
  const begin = event => { start ??= event.timeStamp; };
  for (const name of ['keydown', 'click'])
    addEventListener(name, begin, {once: true, capture: true});
  const afterPaint = () => new Promise(done => requestAnimationFrame(
    () => setTimeout(() => done((performance.now() - start) / 1000))));
  window.waited = new Promise((done, fail) => {
    setTimeout(() => fail(new Error('the answer did not change')), 120000);
    const timer = setInterval(() => {
      const fresh = parts().length && !parts().some(part => part.closest('[data-stale=true]'));
      if (!answered && fresh && answer() !== before) answered = afterPaint();
      if (answered && idle()) {
        clearInterval(timer);
        done(Promise.all([answered, afterPaint()]));
      }
    }, 10);
  });
}""".replace("IDLE", IDLE)


def wait_after(dashboard: Dashboard, action: Callable[[], object]) -> list[float]:
    """Seconds until the answer is painted, and until the whole page is."""
    dashboard.page.evaluate(STOPWATCH)
    action()
    waited = dashboard.page.evaluate("window.waited")
    dashboard.settle()
    return waited


def move_target(dashboard: Dashboard) -> list[list[float]]:
    slider = dashboard.go_to("Comparison").sidebar.get_by_role("slider")
    return [wait_after(dashboard, lambda: slider.press("ArrowLeft")) for _ in range(ROUNDS)]


def measure(dashboard: Dashboard) -> dict[str, list[list[float]]]:
    waits = defaultdict(list, {"Moving the target": move_target(dashboard)})
    for title in PAGES:
        dashboard.go_to(title)
    for title in PAGES * ROUNDS:
        link = dashboard.page.get_by_test_id("stTopNavLink").filter(has_text=title).first
        waits[f"Changing page to {title}"].append(wait_after(dashboard, link.click))
    button = dashboard.go_to("SKU").main.get_by_role("button", name="Next").first
    for _ in range(ROUNDS):
        waits["Changing SKU"].append(wait_after(dashboard, button.click))
    return waits


def row(work: str, waits: list[list[float]]) -> Row:
    answers, pages = zip(*waits, strict=True)
    measured = f"slowest {max(answers):.2f} s; whole page {median(pages):.2f} s"
    return at_most(work, measured, median(answers), 1 if "target" in work else 0.5, "s")


def weekly_rows(waits: list[list[float]]) -> list[Row]:
    parts = zip(("answer", "whole page"), zip(*waits, strict=True), (2, 5), strict=True)
    return [
        at_most(f"Weekly: target to {part}", f"slowest {max(each):.2f} s", median(each), limit, "s")
        for part, each, limit in parts
    ]


def run() -> None:
    with served() as visit:
        waits = measure(visit(generated.portfolio(SKUS, forecasts=False)))
    with served() as visit:
        weekly = move_target(visit(generated.weekly(WEEKLY_SKUS), items=True))
    print_figures(
        [*(row(work, each) for work, each in waits.items()), *weekly_rows(weekly)],
        f"{SKUS:,} generated SKUs x 36 months, recommended preset, in headless Chromium on the "
        f"server's machine. Median of {ROUNDS}, from the key or click until the page's answer is "
        "painted; the whole page has its charts and tables too. Each target and SKU is new, and "
        "each page has been opened before. Weekly is the file of `real_files`.",
    )
