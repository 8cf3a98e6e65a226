"""A real browser with no network, driven by WebDriver on loopback."""

import base64
import io
import re
import subprocess
import time
from contextlib import contextmanager
from pathlib import Path

import requests

PATIENCE_SECONDS = 60
ELEMENT = "element-6066-11e4-a52e-4f735466cecf"  # WebDriver's key for one
ARGUMENTS = [
    "--headless",
    "--no-sandbox",  # it shows only our own page, and would not start for root
    "--disable-background-networking",
    "--disable-component-update",
    "--host-resolver-rules=MAP * ~NOTFOUND",
]


class Browser:
    """One window. Clicks and keys are real, so they move the focus and need a visible target."""

    def __init__(self, url, downloads):
        self._web = requests.Session()
        self._web.trust_env = False  # no proxy
        self._url = url
        self._downloads = Path(downloads)
        options = {"args": ARGUMENTS, "prefs": {"download.default_directory": str(downloads)}}
        wanted = {"goog:chromeOptions": options, "goog:loggingPrefs": {"browser": "SEVERE"}}
        started = self._post("/session", capabilities={"alwaysMatch": wanted})
        self._url += f"/session/{started['sessionId']}"

    def _post(self, path, **body):
        reply = self._web.post(self._url + path, json=body, timeout=PATIENCE_SECONDS)
        assert reply.ok, reply.text
        return reply.json()["value"]

    def close(self):
        self._web.delete(self._url, timeout=PATIENCE_SECONDS)

    def open(self, path, width=1280, height=800):
        size = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": width < 600}
        self._post("/goog/cdp/execute", cmd="Emulation.setDeviceMetricsOverride", params=size)
        self._post("/url", url=Path(path).resolve().as_uri())

    def back(self):
        self._post("/back")
        self.settle()

    def settle(self):
        """Wait until the page has answered, as it learns of a new address a moment later."""
        self._post("/execute/async", script="setTimeout(arguments[0], 50)", args=[])

    def run(self, script, *arguments):
        return self._post("/execute/sync", script=script, args=arguments)

    def texts(self, selector):
        script = "return [...document.querySelectorAll(arguments[0])].map(each => each.innerText)"
        return self.run(script, selector)

    def rows(self, selector):
        """Return the cells of each row in the body of a table."""
        script = """return [...document.querySelectorAll(arguments[0] + " tbody tr")]
            .map(row => [...row.cells].map(cell => cell.innerText))"""
        return self.run(script, selector)

    def _element(self, selector):
        return "/element/" + self._post("/element", using="css selector", value=selector)[ELEMENT]

    def click(self, selector):
        self._post(f"{self._element(selector)}/click")
        self.settle()

    def type(self, selector, text):
        self._post(f"{self._element(selector)}/clear")
        self._post(f"{self._element(selector)}/value", text=text)

    def download(self, selector):
        """Click, and return the text of the file that arrives."""
        self.click(selector)
        deadline = time.monotonic() + PATIENCE_SECONDS
        while not (files := list(self._downloads.glob("*.csv"))):
            assert time.monotonic() < deadline, "nothing was downloaded"
            time.sleep(0.05)
        text = files[0].read_text("utf-8-sig")
        files[0].unlink()
        return text

    def printed(self):
        """Return the page as a PDF on A4."""
        return io.BytesIO(
            base64.b64decode(self._post("/print", page={"width": 21, "height": 29.7}))
        )

    def picture(self):
        """Return what the window shows, as a PNG."""
        reply = self._web.get(f"{self._url}/screenshot", timeout=PATIENCE_SECONDS)
        return base64.b64decode(reply.json()["value"])

    def errors(self):
        """Return the script's errors and the security policy's refusals, since the last call."""
        return [entry["message"] for entry in self._post("/se/log", type="browser")]


@contextmanager
def started_browser(downloads):
    """Give a `Browser` with a chromedriver of its own, which saves its downloads in a folder."""
    with subprocess.Popen(
        ["chromedriver", "--port=0"], stdout=subprocess.PIPE, text=True
    ) as driver:
        try:
            ports = (re.search(r"port ([1-9]\d*)\.", line) for line in driver.stdout)
            port = next(filter(None, ports))[1]
            browser = Browser(f"http://127.0.0.1:{port}", downloads)
            try:
                yield browser
            finally:
                browser.close()
        finally:
            driver.terminate()
