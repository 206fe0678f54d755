"""Checks a page with axe-core, which `npm install` fetches."""

import os
from pathlib import Path

import pytest

AXE = "node_modules/axe-core/axe.min.js"
LOOKS = 3
FINDINGS = """async () => {
    // Halfway through a transition, a button's text and background have almost the same colour.
    for (const animation of document.getAnimations()) {
        if (animation.effect.getComputedTiming().endTime < Infinity) animation.finish();
    }
    const { violations } = await axe.run({ resultTypes: ["violations"] });
    return violations
        .filter(({ impact }) => impact === "serious" || impact === "critical")
        .flatMap(({ id, nodes }) => nodes.map((node) => `${id}: ${node.html.slice(0, 160)}`));
}"""


def serious_findings(page):
    """Those that last: axe-core takes a while, and a redraw meanwhile makes it see false ones.

    Skips the test where axe-core is not installed, unless `CI` is set.
    """
    found = [folder / AXE for folder in Path(__file__).parents if (folder / AXE).is_file()]
    if not found:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("run `npm install` for axe-core")
    if not page.evaluate("'axe' in window"):
        page.add_script_tag(content=found[0].read_text(encoding="utf-8"))
    for _ in range(LOOKS):
        if not (findings := page.evaluate(FINDINGS)):
            break
    return findings
