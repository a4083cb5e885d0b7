"""Steps on the Instance page."""

from playwright.sync_api import expect

from mdtsp.formats import read_bytes
from tests.browser.driving import settle
from tests.browser.solving import press


def upload(page, content, name="places.csv"):
    data = content.encode() if isinstance(content, str) else content
    give_file(page, "uploader", name, data)
    expect_in(page, "file_name", name)
    expect(page.get_by_role("heading", name="Preview")).to_be_visible()


def give_file(page, section, name, data):
    file = {"name": name, "mimeType": "application/octet-stream", "buffer": data}
    page.locator(f".st-key-{section} input[type=file]").set_input_files(file)


def expect_in(page, section, text):
    expect(page.locator(f".st-key-{section}")).to_contain_text(text)
    settle(page)


def fill(page, label, value):
    field = page.get_by_label(label, exact=True).and_(page.locator("input"))
    field.fill(value)
    field.press("Enter")
    settle(page)


def choose(page, label, option):
    field = page.get_by_role("combobox", name=label)
    field.click()
    field.fill(option)
    page.get_by_role("option", name=option, exact=True).click()
    field.blur()
    settle(page)


def downloaded(page, label="Instance (JSON)"):
    settle(page)
    press(page, "Download")
    with page.expect_download() as started:
        press(page, label)
    page.keyboard.press("Escape")
    expect(page.get_by_test_id("stPopoverBody")).to_be_hidden()
    return read_bytes(started.value.path().read_bytes()).instance


def cell(page, label):
    """A cell of either table, such as "Speed of v1"."""
    return page.get_by_label(label, exact=True)


def type_into(page, label, text):
    """As fast as keys can come, and with no wait for the server."""
    cell(page, label).click()
    type_keys(page, text)


def type_keys(page, text):
    for number, part in enumerate(text.split("\t")):
        if number:
            page.keyboard.press("Tab")
        page.keyboard.type(part)


def count_steps(page):
    """Has the browser count clicks and entries. An entry is a file, or all that one field gets."""
    page.evaluate("""() => {
        window.steps = 0;
        let field = null;
        addEventListener("pointerdown", () => { steps++; field = null; }, true);
        addEventListener("input", (event) => {
            const [target] = event.composedPath();
            if (target !== field) steps++;
            field = target;
        }, true);
    }""")
    return lambda: page.evaluate("steps")
