"""Checks a page with axe-core, which `npm install` fetches."""

import os
from pathlib import Path

import pytest

AXE = "node_modules/axe-core/axe.min.js"
FINDINGS = """async () => {
    const { violations } = await axe.run({ resultTypes: ["violations"] });
    return violations
        .filter(({ impact }) => impact === "serious" || impact === "critical")
        .flatMap(({ id, nodes }) => nodes.map((node) => `${id}: ${node.html.slice(0, 160)}`));
}"""


def serious_findings(page):
    """Skips the test where axe-core is not installed, unless `CI` is set."""
    found = [folder / AXE for folder in Path(__file__).parents if (folder / AXE).is_file()]
    if not found:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("run `npm install` for axe-core")
    if not page.evaluate("'axe' in window"):
        page.add_script_tag(content=found[0].read_text(encoding="utf-8"))
    return page.evaluate(FINDINGS)
