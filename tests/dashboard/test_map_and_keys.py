"""The map, the line filter, the themes, the keys, Help and the tour, in a real browser."""

import io
import re
import zipfile

import pytest
from playwright.sync_api import expect

from components.figures.map_journeys import journeys
from solver.io import read_network, samples
from solver.model.clock import parse_clock
from tests.dashboard.screen import box_of

PIXEL = """([ids, share]) => {
    const plot = document.querySelector('#map .js-plotly-plot'), box = plot.getBoundingClientRect();
    const {xaxis, yaxis} = plot._fullLayout;
    const all = dash_component_api.getLayout('playback').props.data.stations;
    const [one, other] = ids.map(id => plot.layout.meta.spots[all.indexOf(id)]);
    const at = axis => one[axis] + share * (other[axis] - one[axis]);
    return [box.left + xaxis.l2p(at(0)), box.top + yaxis.l2p(at(1))];
}"""
FITS = """() => {
    const plot = document.querySelector('#map .js-plotly-plot');
    const seen = dash_component_api.getLayout('map-seen').props.data;
    return `${seen?.size}` === `${[plot.clientWidth, plot.clientHeight]}`
        && !document.querySelector('[data-dash-is-loading]');
}"""
OVERFLOWING = """() => [...document.querySelectorAll(
    'html, .top-bar, .summary, .views, .toolbar, .legend-row, .details .nav-tabs, .inputs'
)].filter(box => box.scrollWidth > box.clientWidth + 1).map(box => box.className || box.tagName)"""
STYLES = """([selector, name]) => {
    const found = [...document.querySelectorAll(selector)];
    return found.length && found.map(at => getComputedStyle(at)[name]);
}"""


def open_map(screen):
    screen.page.locator("#chart-kind").get_by_text("Map").click()
    expect(screen.page.locator("#map-layer .train").first).to_be_attached()


def set_clock(screen, clock):
    screen.page.get_by_label("Time on the map").fill(str(parse_clock(clock)))
    expect(screen.page.locator("#playback-clock")).to_have_text(clock)


def point_until(screen, where, words):
    """The map may be drawn once more after a change of size."""
    tip = screen.page.locator(".map-tip:visible").filter(has_text=words)
    for nudge in range(200):
        screen.page.wait_for_function(FITS)
        x, y = where()
        screen.page.mouse.move(x + nudge % 2, y)
        if tip.count():
            return
        screen.page.wait_for_timeout(100)
    raise AssertionError(f"pointing reveals no {words!r}")


def middle(locator):
    box = box_of(locator)
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def press_mouse(screen):
    screen.page.mouse.down()
    screen.page.mouse.up()


def close_card(page):
    expect(page.get_by_label("Close the train card")).to_be_visible()
    page.keyboard.press("Escape")
    expect(page.locator("#train-card")).to_be_hidden()


def trains_on_map(screen):
    return set(
        screen.page.locator("#map-layer .train").evaluate_all(
            "all => all.map(at => at.dataset.train)"
        )
    )


def contrast(one, other):
    def luminance(colour):
        shares = [int(channel) / 255 for channel in re.findall(r"\d+", colour)[:3]]
        linear = [at / 12.92 if at < 0.04045 else ((at + 0.055) / 1.055) ** 2.4 for at in shares]
        return 0.2126 * linear[0] + 0.7152 * linear[1] + 0.0722 * linear[2] + 0.05

    return max(luminance(one), luminance(other)) / min(luminance(one), luminance(other))


def computed(page, selector, name):
    """Found and read in one step, as a redraw in between would replace the elements."""
    return page.wait_for_function(STYLES, arg=[selector, name]).json_value()


def test_the_tour_is_offered_once_and_help_has_it_with_the_keys_and_the_glossary(screen):
    page, tour = screen.page, screen.page.locator("#tour")
    page.evaluate("localStorage.clear()")
    page.reload()
    expect(tour).to_contain_text("Welcome")
    screen.field("Cancelled run").click()
    expect(tour).to_have_count(0)
    page.reload()
    screen.wait_for_traces("running")
    expect(tour).to_have_count(0)

    page.keyboard.press("Tab")
    expect(page.get_by_role("button", name="Skip to the main content")).to_be_focused()
    page.keyboard.press("Enter")
    expect(page.locator("#tooltip")).to_contain_text("A train that does not run at all")
    page.keyboard.press("Tab")
    expect(page.locator("#tooltip")).to_contain_text("cancelled")
    page.keyboard.press("Escape")
    expect(page.locator("#tooltip")).to_be_hidden()
    page.locator("#key-figures").get_by_text("Punctuality").hover()
    expect(page.locator("#tooltip")).to_contain_text("A cancelled stop counts as a failure")

    page.keyboard.press("?")
    expect(page.locator(".help")).to_contain_text(re.compile("Redo.*Headway.*Platform headway"))
    page.get_by_label("Use single keys").uncheck()
    page.wait_for_function("localStorage.getItem('turnback-single-keys') === 'off'")
    screen.click("Take the tour")
    for step in range(1, 6):
        expect(tour).to_contain_text(f"{step} of 5")
        expect(tour).to_be_in_viewport(ratio=1)
        expect(page.locator("#tour-ring")).to_be_visible()
        page.keyboard.press("Enter")
    expect(tour).to_have_count(0)
    page.keyboard.press("t")
    expect(page.locator("html")).to_have_attribute("data-bs-theme", "light")
    page.evaluate("localStorage.removeItem('turnback-single-keys')")


def test_the_plan_plays_on_the_map_and_a_click_blocks_a_section(screen):
    page, clock = screen.page, screen.page.locator("#playback-clock")
    screen.wait_until_solved()
    screen.wait_for_traces("short-turn")
    open_map(screen)
    expect(clock).to_have_text("08:06")
    for time, in_force in (("08:00", 0), ("10:05", 1), ("10:06", 0), ("08:36", 1)):
        set_clock(screen, time)
        expect(page.locator("#map-layer .mark.in-force")).to_have_count(in_force)
    expect(page.locator("#map-layer .train.late").first).to_contain_text(re.compile(r"\d+b? \+\d+"))

    screen.check_accessibility()
    screen.click("All")
    page.locator("#chart-timetable").get_by_text("Planned").click()
    expect(page.locator("#map-board")).to_contain_text("This is the planned timetable")
    network, time = read_network(samples()["limburg"].path), parse_clock("08:36")
    due = {at.train: now for at in journeys(network, None, (time, time)) if (now := at.at(time))}
    assert trains_on_map(screen) == set(due)
    train = page.locator("#map-layer [data-train='819'] path")
    ends = [network.calls.station_ids[station] for station in due["819"][:2]]
    point_until(screen, lambda: middle(train), "819 · line 800")
    assert middle(train) == pytest.approx(page.evaluate(PIXEL, [ends, due["819"].share]), abs=8)
    press_mouse(screen)
    expect(page.locator("#chart-train")).to_contain_text("819")
    expect(page.locator("#map-layer .selected")).to_have_attribute("data-train", "819")
    close_card(page)
    expect(page.locator("#map-layer .selected")).to_have_count(0)

    page.locator("#playback-length select").select_option("30")
    offer = "Click to block it from 08:36 to 09:06"
    point_until(screen, lambda: page.evaluate(PIXEL, [["Wt", "Rm"], 0.35]), offer)
    press_mouse(screen)
    press_mouse(screen)
    expect(screen.cards).to_contain_text(["Beek-Elsloo", "08:36 – 09:06Weert – Roermond"])
    expect(page.locator("#map-layer .number.in-force")).to_have_text(["1", "2"])
    expect(screen.out_of_date).to_be_visible()
    page.locator("#map").hover()
    with page.expect_download() as download:
        page.locator("#map").get_by_role("button", name="SVG").click()
    assert ">08:36<" in download.value.path().read_text(encoding="utf-8")

    page.wait_for_function(FITS)
    page.context.set_offline(True)
    screen.click("Play")
    expect(clock).not_to_have_text(re.compile("08:3"))
    screen.click("Pause")
    page.context.set_offline(False)
    paused = parse_clock(clock.inner_text())
    page.keyboard.press(",")
    assert parse_clock(clock.inner_text()) == paused - 60


def test_the_filter_narrows_charts_and_lists_and_the_keys_work_them(screen):
    page, notice = screen.page, screen.page.locator("#filter-notice")
    screen.wait_until_solved()
    screen.wait_for_traces("short-turn")
    colours = "plot.data.filter(trace => trace.meta === 'running').map(trace => trace.line.color)"
    one_line = f"new Set({colours}).size === 1"
    page.locator("#legend").get_by_role("button", name="6800").press("Enter")
    screen.wait_for_plot(one_line)
    expect(page.locator("#legend [aria-pressed=true]")).to_be_focused()
    expect(notice).to_contain_text("only line 6800")
    lines = page.locator("#turns .ag-row [col-id=line]")
    expect(lines.get_by_text("800", exact=True)).to_have_count(0)
    expect(lines.first).to_have_text("6800")
    expect(page.locator("#detail-tabs .active")).to_have_attribute(
        "data-shown", re.compile(r"\d shown")
    )

    before = screen.time_range()
    page.keyboard.press("+")
    screen.wait_for_plot(f"plot.layout.xaxis.range[0] > {before[0] + 10} && {one_line}")
    page.keyboard.press("f")
    screen.wait_for_plot(f"plot.layout.xaxis.range[0] === {before[0]} && {one_line}")
    page.reload()
    screen.wait_for_plot(one_line)
    expect(lines.first).to_have_text("6800")
    page.keyboard.press("n")
    expect(page.locator("#chart-train")).to_contain_text(re.compile(r"68\d\d"))
    close_card(page)
    expect(page.locator("#chart-train")).to_contain_text("None selected")
    page.locator("#turns .ag-row[row-index='0'] .ag-cell").first.press("Enter")
    screen.wait_for_traces("selected")

    page.keyboard.press("5")
    expect(page.locator("#map-layer .train").first).to_be_attached()
    assert {train[:2] for train in trains_on_map(screen)} == {"68"}
    page.keyboard.press("l")
    page.locator(".dash-dropdown-search").press_sequentially("1900")
    page.get_by_role("option", name="1900").click()
    page.keyboard.press("Escape")
    expect(notice).to_contain_text("lines 6800, 1900")
    screen.click("All")
    expect(page.locator("#map-layer [data-train^='19']").first).to_be_visible()
    screen.click("Show all lines")
    expect(notice).to_be_hidden()
    expect(lines.get_by_text("800", exact=True).first).to_be_visible()

    job = screen.document()["jobs"]["solve"]["id"]
    screen.field("Cancelled run").press_sequentially("1st")
    expect(page.locator("#map-panel")).to_be_visible()
    expect(page.locator("html")).to_have_attribute("data-bs-theme", "light")
    screen.field("Cancelled run").fill("90")
    screen.field("Cancelled run").blur()
    page.keyboard.press("s")
    page.wait_for_function(f"dash_clientside.commands.valueAt(['jobs', 'solve', 'id']) !== '{job}'")
    page.keyboard.press("x")
    expect(screen.status).to_contain_text(re.compile("Stopped|Optimal|Best plan"))
    page.keyboard.press("a")
    expect(page.locator("#disruption-form :focus")).to_have_count(1)


def test_the_theme_follows_the_system_is_remembered_and_reads_well(screen):
    page, root = screen.page, screen.page.locator("html")
    pairs = [(text, "paper") for text in ("ink", "muted", "accent", "good", "blocked")]
    pairs += [(f"{tone}-ink", f"{tone}-wash") for tone in ("good", "warning", "bad")]
    pairs += [("on-fill", "accent"), ("on-fill", "blocked"), ("muted", "well"), ("muted", "raised")]
    resolve = """names => names.map(name => {
        const probe = document.body.appendChild(document.createElement('i'));
        probe.style.color = `var(--${name})`;
        const {color} = getComputedStyle(probe);
        probe.remove();
        return color;
    })"""
    for theme in ("light", "dark"):
        page.emulate_media(color_scheme=theme)
        expect(root).to_have_attribute("data-bs-theme", theme)
        assert [pair for pair in pairs if contrast(*page.evaluate(resolve, pair)) < 4.5] == []
        paper = computed(page, ".chart", "backgroundColor")[0]
        expect(page.locator("#diagram .main-svg").first).to_have_css("background-color", paper)
        assert contrast(computed(page, "#diagram .ytick text", "fill")[0], paper) > 4.5
        assert contrast(computed(page, "#turns .ag-header-cell-text", "color")[0], paper) > 4.5
        line = computed(page, "#legend button .key", "color")[0]
        assert line in computed(page, "#diagram .js-line", "stroke")
        screen.check_accessibility()

    page.locator("#diagram").hover()
    with page.expect_download() as download:
        page.locator("#diagram").get_by_role("button", name="SVG").click()
    picture = download.value.path().read_text(encoding="utf-8")
    assert "rgb(255, 255, 255)" in picture and paper not in picture and line not in picture
    page.emulate_media(color_scheme="light")
    expect(root).to_have_attribute("data-bs-theme", "light")

    page.keyboard.press("t")
    page.add_init_script(
        """new MutationObserver(() => {
            if (document.body) window.firstTheme ??= `${document.documentElement.dataset.bsTheme}`;
        }).observe(document, {childList: true, subtree: true})"""
    )
    page.reload()
    screen.wait_for_traces("running")
    assert page.evaluate("window.firstTheme") == "dark"
    screen.click("Switch between light and dark")
    assert page.evaluate("localStorage.getItem('turnback-theme')") is None


def test_the_layout_holds_and_names_with_html_stay_text(screen):
    page, tag, archive = screen.page, "<b id=x>", io.BytesIO()
    with zipfile.ZipFile(archive, "w") as tables:
        for table in ("stations", "sections", "trains", "timetable"):
            text = (samples()["limburg"].path / f"{table}.csv").read_text(encoding="utf-8")
            text = text.replace("Geleen-Lutterade", f"{tag}Lut").replace(",800,", f",{tag}800,")
            tables.writestr(f"{table}.csv", re.sub(r"\b817\b", f"{tag}817", text))
    screen.upload("network-file", "own.zip", archive.getvalue())
    page.locator("#legend").get_by_role("button", name=f"{tag}800").click()
    expect(page.locator("#filter-notice")).to_contain_text(f"line {tag}800")
    open_map(screen)
    set_clock(screen, "08:14")
    expect(page.locator("#map .textpoint").get_by_text(f"{tag}Lut")).to_be_visible()
    expect(page.locator("#map-board")).to_contain_text(f"{tag}Lut")
    train = page.locator("#map-layer .train").filter(has_text=f"{tag}817").locator("path")
    point_until(screen, lambda: middle(train), f"{tag}817 · line {tag}800")
    press_mouse(screen)
    expect(page.locator("#chart-train")).to_contain_text(f"{tag}817")
    expect(page.locator("#x")).to_have_count(0)

    for width, height in ((1024, 720), (2560, 1440)):
        page.set_viewport_size({"width": width, "height": height})
        for kind in ("Map", "Time–distance"):
            page.locator("#chart-kind").get_by_text(kind).click()
            page.wait_for_function(f"!({OVERFLOWING})().length")  # charts resize a moment later
            assert box_of(page.locator(".chart .canvas").first)["height"] > 0.4 * height
            expect(page.locator(".details")).to_be_in_viewport(ratio=1)
