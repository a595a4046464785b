#!/usr/bin/python3 -B
# SPDX-License-Identifier: GPL-2.0
"""The page of "report", in a browser."""

import struct

from browser import settle, visit
from master import run_tests, vcanopen, write
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.by import By
from selenium.webdriver.support.wait import WebDriverWait

MARKUP = '</script><img src=x onerror=alert(1)><!--'
BENCH = "[bus can0]\nbitrate = 125000\n[node valves]\nmodel = 8640\nid = 1\n"
# The node reboots after a second, and the master does not notice.
REBOOT = [(0, "701#00"), (0.1, "601#4018100100000000"), (0.101, "581#4318100139000000"),
          (0.2, "601#4000500000000000"), (0.201, "581#8000500000000206"), (0.3, "000#0101"),
          (0.4, "201#050000"), (0.6, "201#090000"), (0.7, "081#2033050000000000"), (1, "701#00"),
          *((1.1 + step / 10, "201#010000") for step in range(10))]


def page_of(frames, *options):
    log = write("frames.log", "".join(f"({100 + time:.6f}) can0 {frame}\n"
                                      for time, frame in frames))
    vcanopen("report", log, *options, "-o", log.with_name("page.html"))
    return visit(log.with_name("page.html"))


def reboot_page():
    return page_of(REBOOT, "--bench", write("bench.ini", BENCH + "fault.restart = after=999ms\n"))


def texts(page, selector):
    """In one step, since the page replaces its rows as it scrolls."""
    return page.execute_script(
        "return [...document.querySelectorAll(arguments[0])].map(each => each.innerText)", selector)


def press(page, *keys):
    ActionChains(page).send_keys(*keys).perform()
    settle()


def tab_to(page, text):
    for _ in range(60):
        press(page, Keys.TAB)
        if text in page.switch_to.active_element.accessible_name:
            return
    raise AssertionError(f"Tab does not reach {text}")


def selected(page):
    row, = texts(page, "[aria-selected=true]")
    return " ".join(row.split())


def a_finding_leads_to_its_frames():
    page = reboot_page()
    assert texts(page, "#findings h3") == ["The fault restart has struck on valves (1)",
                                           "missed-reboot on valves (1)"]
    tab_to(page, "701#00")
    press(page, Keys.ENTER)
    assert selected(page) == "1.000000 valves (1) boot-up"


def the_keyboard_walks_the_rows_and_the_marks():
    page = reboot_page()
    tab_to(page, "Traffic")
    press(page, Keys.ENTER, Keys.HOME)
    assert selected(page) == "0.000000 valves (1) boot-up"
    press(page, "n")
    assert "0.200000" in selected(page) and "does not exist" in texts(page, "#detail")[0]
    press(page, "n", "+", "+")
    assert "EMCY 3320" in selected(page)
    assert texts(page, "#window") == ["It shows 0.450000 to 0.950000 s."]
    press(page, "0", Keys.END, Keys.UP)
    assert selected(page).startswith("1.900000 valves (1) RPDO 1")


def search_and_filters_narrow_the_rows():
    page = page_of(REBOOT)
    press(page, "/", "vendor 1018")
    assert len(texts(page, ".row")) == 1 and "0x00000039" in texts(page, ".row")[0]
    press(page, *[Keys.BACKSPACE] * 11)
    assert len(texts(page, ".row.rpdo")) == 12
    tab_to(page, "rpdo")
    press(page, Keys.SPACE)
    assert not texts(page, ".row.rpdo") and texts(page, ".row.emcy")


def the_lane_shows_the_states():
    page = reboot_page()
    colours = page.execute_script("""
        const canvas = document.getElementById('timeline');
        return arguments[0].map(part => [...canvas.getContext('2d').getImageData(
            110 + part * (canvas.width - 115), 36 + 22, 1, 1).data]);""", [0.1, 0.3, 0.8])
    before, started, rebooted = colours
    assert before == rebooted and before[0] > before[1] and started[1] > started[0], colours


def plots_have_the_values_at_the_selected_row():
    page = reboot_page()
    press(page, "/", "emcy 3320", Keys.ENTER)
    captions = [" ".join(text.split()) for text in texts(page, "figcaption")]
    assert "valves (1): 6200.1 Write output 8 bit (PDO) 9 close" in captions, captions
    assert "valves (1): outputs (signal) 9 close" in captions, captions


def the_load_is_that_of_the_frames():
    """ISO 11898-1 gives these 111 bit times, and a few for stuffing. So 100 a second are 9 %."""
    page = page_of([(step / 100, "555#5555555555555555") for step in range(200)],
                   "--bench", write("bench.ini", BENCH))
    assert 8.88 <= float(texts(page, "figcaption output")[0]) <= 9.2


def a_source_is_plotted():
    bench = BENCH + "signal.valve_supply = ramp from=20 to=30 time=1s\n"
    page = page_of(REBOOT, "--bench", write("bench.ini", bench))
    press(page, "/", "emcy 3320", Keys.ENTER)
    value, = (text.split()[-2] for text in texts(page, "figcaption") if "valve_supply" in text)
    assert abs(float(value) - 27) < 0.2, value


def coverage_has_what_was_met_and_what_never():
    page = reboot_page()
    for title, met, never in [
            ("Objects", "1018.1", "1017.0"), ("PDOs", "RPDO 1: 12 times", "TPDO 1"),
            ("NMT states", "operational", "stopped"), ("SDO aborts", "06020000", "06010002"),
            ("Faults", "restart", "mute")]:
        tab_to(page, title)
        press(page, Keys.ENTER)
        lists = [WebDriverWait(page, 60).until(
            lambda _: texts(page, f'[aria-label="{title}: {heading}"]'))[0]
            for heading in ("Met", "Never met")]
        assert met in lists[0] and never in lists[1] and never not in lists[0], lists


def names_and_strings_stay_text():
    eds = "[2000]\nParameterName=" + MARKUP + "\nDataType=0x0005\nAccessType=rw\n"
    with open("selftests/devices/io.eds") as base:
        write("odd.eds", base.read() + eds)
    data = MARKUP.encode().ljust(42, b"\xff")
    frames = ["605#4008100000000000", "585#" + struct.pack("<BHBI", 0x41, 0x1008, 0, 42).hex()]
    for step in range(6):
        frames += [f"605#{0x60 | step % 2 << 4:02X}" + "00" * 7,
                   f"585#{step % 2 << 4 | step // 5:02X}" + data[7 * step:7 * step + 7].hex()]
    for value in (1, 2):
        frames += [f"605#2B0020000{value}000000", "585#6000200000000000"]
    page = page_of([(step / 100, frame) for step, frame in enumerate(frames)], "--bench",
                   write("odd.ini", "[node n]\neds = odd.eds\nid = 5\n"))
    for details in page.find_elements(By.TAG_NAME, "summary"):
        details.click()
        settle()
    for selector in (".row.sdo", "#findings", "figcaption", "#coverage"):
        assert MARKUP in "".join(each.get_attribute("textContent") for each in
                                 page.find_elements(By.CSS_SELECTOR, selector)), selector
    assert not page.find_elements(By.TAG_NAME, "img")


def a_long_log_has_few_rows_in_the_document():
    page = page_of([(step / 1000, f"181#{step % 251:02X}000000") for step in range(100_000)],
                   "--bench", write("bench.ini", BENCH))
    tab_to(page, "Traffic")
    press(page, Keys.ENTER, Keys.END)
    assert selected(page).startswith("99.999000") and len(texts(page, ".row")) < 100


run_tests([(test.__name__.replace("_", " "), test) for test in (
    a_finding_leads_to_its_frames, the_keyboard_walks_the_rows_and_the_marks,
    search_and_filters_narrow_the_rows, the_lane_shows_the_states,
    plots_have_the_values_at_the_selected_row, the_load_is_that_of_the_frames, a_source_is_plotted,
    coverage_has_what_was_met_and_what_never, names_and_strings_stay_text,
    a_long_log_has_few_rows_in_the_document)])
