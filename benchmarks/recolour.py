"""A click to a recoloured map of 326 areas. Run with `python -m benchmarks.recolour`; the exit code is 1 on a miss."""

import statistics
import sys
import tempfile
from pathlib import Path

from . import live

TARGET_MS = 400
CLICKS = 24
WARM_UP_CLICKS = 6

_START_CLOCK = """() => {
    const colours = () => [...document.querySelectorAll('.choroplethlocation')].map(shape => shape.getAttribute('fill'))
    const before = colours()
    window.recoloured = new Promise(resolve => document.addEventListener('pointerup', () => {
        const released = performance.now()
        const look = () => {
            const now = colours()
            const done = now.length === before.length && now.every(Boolean) && String(now) !== String(before)
            requestAnimationFrame(done ? () => resolve(performance.now() - released) : look)
        }
        look()
    }, {once: true, capture: true}))
}"""


def main() -> int:
    executable = live.installed_browser() or sys.exit("Install Chromium or Chrome to run this benchmark.")
    times = []
    with (
        tempfile.TemporaryDirectory() as folder,
        live.server(Path(folder, "log")) as app,
        live.browser(executable) as browser,
    ):
        page = browser.new_page(viewport=live.LAPTOP)
        page.goto(f"{app}/area_prevalence?data=simulated")
        page.get_by_role("button", name="Estimate prevalence").click(timeout=90_000)
        page.get_by_text("Chance above").wait_for(timeout=90_000)
        for click in range(WARM_UP_CLICKS + CLICKS):
            live.settled(page)
            page.wait_for_timeout(300)
            page.evaluate(_START_CLOCK)
            page.get_by_text(
                ("Men", "Uncertainty", "Women", "Chance above", "Everyone", "Estimate")[click % 6], exact=True
            ).click()
            times.append(page.evaluate("window.recoloured"))
    median = statistics.median(times[WARM_UP_CLICKS:])
    print(
        f"Median {median:.0f} ms over {CLICKS} clicks. Target, under {TARGET_MS} ms: "
        f"{'met' if median < TARGET_MS else 'missed'}."
    )
    return int(median >= TARGET_MS)


if __name__ == "__main__":
    sys.exit(main())
