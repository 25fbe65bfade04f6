"""Slider release to repaint on the fraction page, as a ratio to a bare two-chart Streamlit page.

Run from the checkout with `python -m benchmarks.slider`. The exit code is 1 if a view misses the target.
"""

import shutil
import statistics
import sys
import tempfile
from contextlib import ExitStack
from pathlib import Path

from playwright.sync_api import Browser, Page

from . import live

TARGET = 1.5
MOVES = 30
WARM_UP_MOVES = 4
# The other two views do not depend on the first slider.
VIEWS = ("cases", "people", "curves", "what-if")
BARE, TUNED = "bare page", "bare page, our server settings"

_STREAMLIT = ("-m", "streamlit", "run", "bare_page.py", "--server.headless=true", "--server.address=127.0.0.1")
_QUIET = ("--browser.gatherUsageStats=false", "--logger.hideWelcomeMessage=true")
_OUR_SETTINGS = ("--runner.postScriptGC=false", "--server.fileWatcherType=none")

# The clock runs from the pointer's release to the frame after every chart has been redrawn with new data.
_START_CLOCK = """() => {
    const charts = () => [...document.querySelectorAll('.js-plotly-plot')]
        .map(chart => chart.querySelector('.trace') && JSON.stringify(chart.data))
    const before = charts()
    window.repainted = new Promise(resolve => document.addEventListener('pointerup', () => {
        const released = performance.now()
        const look = () => {
            const now = charts()
            const done = now.length === before.length && now.every((each, i) => each && each !== before[i])
            requestAnimationFrame(done ? () => resolve(performance.now() - released) : look)
        }
        look()
    }, {once: true, capture: true}))
}"""


def move_slider(page: Page, position: float) -> float:
    """Drags the first slider to `position` along its track, and returns milliseconds from release to repaint."""
    slider = page.locator("[data-testid=stSlider]").first
    track, thumb = (
        slider.bounding_box(),
        slider.locator("[data-testid=stSliderThumbValue]").locator("..").bounding_box(),
    )
    if track is None or thumb is None:
        raise RuntimeError("The page shows no slider.")
    height = thumb["y"] + thumb["height"] / 2
    page.mouse.move(thumb["x"] + thumb["width"] / 2, height)
    page.mouse.down()
    page.mouse.move(track["x"] + position * track["width"], height, steps=3)
    page.evaluate(_START_CLOCK)
    page.mouse.up()
    elapsed: float = page.evaluate("window.repainted")
    live.settled(page)
    page.wait_for_timeout(150)
    return elapsed


def measure(browser: Browser, urls: dict[str, str]) -> dict[str, list[float]]:
    """The pages take turns, so that a busy moment on the machine slows them all alike."""
    pages = {name: browser.new_page(viewport=live.LAPTOP) for name in urls}
    for name, page in pages.items():
        page.goto(urls[name])
        page.wait_for_selector(".js-plotly-plot .trace")
        live.settled(page)
    times: dict[str, list[float]] = {name: [] for name in urls}
    for move in range(WARM_UP_MOVES + MOVES):
        # No value repeats, so no cache can help.
        position = (0.15 if move % 2 else 0.55) + 0.01 * move
        for name, page in pages.items():
            times[name].append(move_slider(page, position))
    return {name: each[WARM_UP_MOVES:] for name, each in times.items()}


def main() -> int:
    executable = live.installed_browser()
    if executable is None:
        sys.exit("Install Chromium or Chrome to run this benchmark.")
    with ExitStack() as stack:
        # The peer runs elsewhere, so that it does not pick up this project's settings.
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True)))
        shutil.copy(Path(__file__).with_name("bare_page.py"), folder)
        urls = {
            name: stack.enter_context(
                live.server(folder / f"{len(flags)}.log", (*_STREAMLIT, *_QUIET, *flags, "--server.port"), folder)
            )
            for name, flags in ((BARE, ()), (TUNED, _OUR_SETTINGS))
        }
        app = stack.enter_context(live.server(folder / "app.log"))
        urls |= {view: f"{app}/attributable_fraction?view={view}" for view in VIEWS}
        times = measure(stack.enter_context(live.browser(executable)), urls)

    medians = {name: statistics.median(each) for name, each in times.items()}
    print(f"{'Page':32} {'median ms':>9} {'quartiles':>11} {'÷ bare':>7} {'÷ bare, our settings':>21}")
    for name, median in medians.items():
        low, _, high = statistics.quantiles(times[name])
        ratios = f"{median / medians[BARE]:7.2f} {median / medians[TUNED]:21.2f}"
        print(f"{name:32} {median:9.0f} {f'{low:.0f}-{high:.0f}':>11} {ratios}")
    misses = [view for view in VIEWS if medians[view] > TARGET * medians[BARE]]
    print(f"Target, at most {TARGET} times the bare page: {'missed by ' + ', '.join(misses) if misses else 'met'}.")
    return 1 if misses else 0


if __name__ == "__main__":
    sys.exit(main())
