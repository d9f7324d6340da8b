"""From an edit on the page to its new picture, in Chromium, against the command that draws the same aisle.

python -m benchmarks.page [--picture docs/images/page.png]
"""

import argparse
import shutil
import subprocess
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median

import numpy as np
from playwright.sync_api import Page, sync_playwright

from benchmarks.races.timing import SHELFSPACE, process

_EXAMPLES = Path(__file__).parents[1] / "docs" / "examples"
_KEYS = {
    "give": "+",
    "take": "-",
    "lock": "l",
    "drop": "Delete",
    "up": "Shift+ArrowUp",
    "down": "Shift+ArrowDown",
}
_ROUNDS = 12
#: The browser's own clock, from a key or a choice to the first frame after the answer is on the page.
_STOPWATCH = """
for (const name of ["keydown", "change"]) {
  addEventListener(name, (event) => ([window.began, window.took] = [event.timeStamp, null]), true);
}
document.addEventListener("shown", () =>
  requestAnimationFrame(() => setTimeout(() => (window.took = performance.now() - window.began))));
"""


@contextmanager
def aisle() -> Iterator[Page]:
    with subprocess.Popen([SHELFSPACE, "serve"], stdout=subprocess.PIPE, text=True) as server:
        try:
            with sync_playwright() as playwright:
                browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
                page = browser.new_page(viewport={"width": 1366, "height": 860})
                page.set_default_timeout(120_000)
                assert server.stdout is not None
                page.goto(server.stdout.readline())
                page.click("#example")
                page.wait_for_selector("#drawing")
                page.evaluate(_STOPWATCH)
                yield page
        finally:
            server.terminate()


def edits(page: Page) -> Iterator[tuple[str, float]]:
    """Each round makes one edit of each kind, on top of each other, and then takes all back."""

    def seconds() -> float:
        page.wait_for_function("() => window.took", polling=100)
        return page.evaluate("window.took") / 1000

    def typed(field: str, number: int) -> float:
        page.fill(field, str(number))
        page.keyboard.press("Enter")
        return seconds()

    rng = np.random.default_rng(0)
    for turn in range(_ROUNDS):
        for name, key in _KEYS.items():
            edge = {"up": ':not([data-shelf="top"])', "down": ':not([data-shelf="bottom"])'}.get(name, "")
            products = page.locator(f"#drawing .shelf{edge} .product")
            products.nth(int(rng.integers(products.count()))).click()
            page.keyboard.press(key)
            yield "a product's facings, lock or shelf", seconds()
        yield "a shelf's width", typed(f"#width-{turn % 4}", 200 + 7 * turn)
        yield "a cap on changes", typed("#max-changes", 10 + turn)
        page.keyboard.press("Control+z")
        yield "undo", seconds()
        page.click("#take-back")
        page.wait_for_selector("#edits", state="detached")
    page.select_option("#block-by", "brand")
    yield "blocks by brand", seconds()


def picture(page: Page, path: Path) -> None:
    page.click('[data-product="C06"]')
    page.keyboard.press("+")
    page.wait_for_selector("#edits")
    page.mouse.move(0, 0)
    page.screenshot(path=path, animations="disabled")


def race() -> None:
    process(SHELFSPACE, "compile")
    times = defaultdict(list)
    with aisle() as page:
        for kind, seconds in edits(page):
            times[kind].append(seconds)
    with tempfile.TemporaryDirectory() as folder:
        files = (
            _EXAMPLES / "aisle.csv",
            "--shelves",
            _EXAMPLES / "aisle_shelves.csv",
            "-o",
            f"{folder}/plan.svg",
        )
        peer = median(process(SHELFSPACE, "solve", *files).seconds for _ in range(5))
    print(f"The command takes {peer:.2f} s.\n")
    print("| edit | edits | median | longest | as fast as the command |\n|---|--:|--:|--:|--:|")
    for kind, own in times.items():
        usual = median(own)
        print(f"| {kind} | {len(own)} | {usual:.2f} s | {max(own):.2f} s | {peer / usual:.1f}× |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--picture", type=Path, help="Only save a picture of the page.")
    if path := parser.parse_args().picture:
        with aisle() as page:
            picture(page, path)
    else:
        race()


if __name__ == "__main__":
    main()
