import re

from playwright.sync_api import expect

PAGES = (
    "/",
    "/word/take",
    "/word/写真を撮る",
    "/word/pictrue",
    "/concordance?q=写真",
    "/evidence?kind=translation&word=猫&other=cat",
    "/sentence/1",
    "/compare?a=猫&b=犬",
    "/terms",
    "/corpus",
)


def test_searching_by_keyboard_and_by_mouse(visit):
    page = visit("/word/猫")
    page.keyboard.press("/")
    page.keyboard.type("pictu")
    expect(page.get_by_role("option").first).to_contain_text("picture")
    page.keyboard.press("Escape")
    expect(page.get_by_role("listbox")).to_be_hidden()
    page.keyboard.press("ArrowDown")
    expect(page.get_by_role("listbox")).to_be_visible()
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    expect(page.locator("h1")).to_have_text("picture")

    page.wait_for_load_state()
    page.get_by_role("combobox").fill("ねこ")
    page.get_by_role("option").first.click()
    expect(page.locator("h1")).to_have_text("猫")
    page.locator("#translations .share").first.click()
    expect(page.locator("mark[lang=en], [lang=en] > mark").first).to_contain_text("cat")


def test_an_input_method_keeps_its_keys(visit):
    page = visit("/")
    page.get_by_role("combobox").focus()
    ime = page.context.new_cdp_session(page)
    ime.send("Input.imeSetComposition", {"text": "しゃし", "selectionStart": 3, "selectionEnd": 3})
    option = page.get_by_role("option").first
    expect(option).to_contain_text("写真")
    for key in ("ArrowDown", "Enter", "Escape"):
        ime.send(
            "Input.dispatchKeyEvent",
            {"type": "rawKeyDown", "key": key, "windowsVirtualKeyCode": 229},
        )
        expect(option).to_have_attribute("aria-selected", "false")
    ime.send("Input.insertText", {"text": "写真"})
    page.keyboard.press("Enter")
    expect(page.locator("h1")).to_have_text("写真")


def test_reviewing_by_mouse_and_by_keyboard(visit, copy):
    def reviews():
        return [row.review for row in copy.translations("take", reviewed="all", limit=2)]

    page = visit("/word/take")
    first, second = (page.locator("#translations .review").nth(n) for n in (0, 1))
    first.locator("[value=accept]").click()
    expect(first).to_have_attribute("data-state", "accepted")
    page.keyboard.type("jr")
    expect(second).to_have_attribute("data-state", "rejected")
    assert reviews() == ["accepted", "rejected"]

    page.keyboard.type("kru")
    expect(page.get_by_role("status")).to_contain_text("Undone")
    assert reviews() == ["accepted", "rejected"]
    page.get_by_role("button", name="Undo").click()
    expect(second).to_have_attribute("data-state", "")
    assert reviews() == ["accepted", ""]

    for section in ("#sketch", "#expressions"):
        page.locator(f"{section} [value=accept]").first.click()
        expect(page.locator(f"{section} [data-state=accepted]")).to_have_count(1)
    page.get_by_role("combobox").press_sequentially("jru")
    page.reload()
    expect(page.locator("[data-state=accepted]")).to_have_count(3)

    page.route("**/api/review?*", lambda route: route.abort())
    second.locator("[value=reject]").click()
    expect(page.get_by_role("status")).to_contain_text("Not saved")
    expect(second).to_have_attribute("data-state", "")


def test_every_page_fits_a_phone_in_the_dark(visit):
    page = visit("/", viewport={"width": 360, "height": 720}, color_scheme="dark")
    for path in PAGES:
        page.goto(path)
        assert page.evaluate("document.documentElement.scrollWidth") <= 360, path
    paper = page.evaluate("getComputedStyle(document.body).backgroundColor")
    assert max(map(int, re.findall(r"\d+", paper))) < 64


def test_markup_in_the_corpus_stays_text(visit, copy, write):
    markup = "<script>document.title='x'</script><img src=x>"
    word = "<img/src=x>"
    text = f"ja\ten\n猫 {markup}\tcat {word} {markup}\n"
    copy.import_corpus(write("markup.tsv", text), corpus="markup", tokenized=True)
    page = visit("/?corpus=markup")
    for path in ("/word/cat?", "/concordance?q=cat&", "/sentence/1?"):
        page.goto(f"{path}corpus=markup")
        expect(page.locator("main")).to_contain_text(markup)
        expect(page.locator("main :is(script, img)")).to_have_count(0)
    page.get_by_role("combobox", name="Search").fill("<img/")
    expect(page.get_by_role("option").first).to_have_text(word)
