"""The page's server. It listens on loopback alone, and answers only its own page."""

import asyncio
import json
import os
import socket
import time
from collections.abc import Awaitable, Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

from aiohttp import WSMsgType, web

from ..errors import InputError
from .session import Session

if TYPE_CHECKING:
    from .cards import Cards

_STATIC = Path(__file__).parent / "static"
_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript"}  # Windows may have its own ideas
_TICK_S = 0.05
_LONGEST_TICK_S = 0.5  # a computer that cannot keep up, or has slept, loses time rather than stall the page
_RELOAD_S = 2
_MAX_COMMAND_BYTES = 2048
_PIXELS = (240, 2400)
_HEADERS = {
    # The plots are SVG with styles of their own. No frame: another page could lay itself over ON.
    "Content-Security-Policy": "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src data:; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "no-store",
}


class Server:
    """`say` tells the terminal. A simulated beacon's time stands still while no page is open."""

    def __init__(self, session: Session, say: Callable[[str], object]) -> None:
        self._session, self._say = session, say
        self._pages: dict[web.WebSocketResponse, asyncio.Event] = {}
        self._state: dict[str, Any] = {}
        self._ticked = time.monotonic()
        self._closed_at: float | None = None
        self._port = 0
        self._drawing = ThreadPoolExecutor(1)  # matplotlib is for one thread at a time
        self._cards: tuple[int, Cards] | None = None

    @property
    def url(self) -> str:
        return f"http://127.0.0.1:{self._port}/"

    async def serve(self, port: int, ready: Callable[[str], object]) -> None:
        """Until it is cancelled."""
        try:
            listener = socket.create_server(("127.0.0.1", port))
        except OSError as error:
            cause = os.strerror(error.errno or 0)
            raise InputError(f"--listen {port}: {cause}; choose another, or leave it out") from None
        self._port = listener.getsockname()[1]
        app = web.Application(middlewares=[self._own_page_only])
        app.router.add_get("/live", self._live)
        app.router.add_get("/scenario.txt", self._scenario)
        app.router.add_get("/cards/{card:burst|intervals}", self._card)
        app.router.add_get(r"/{file:(?:\w+\.(?:css|js))?}", self._file)
        runner = web.AppRunner(app, access_log=None, shutdown_timeout=0.2)
        await runner.setup()
        try:
            await web.SockSite(runner, listener).start()
            ready(self.url)
            self._drawing.submit(import_module, ".cards", __package__)  # it is slow to load, and soon needed
            while True:
                self._tick()
                await asyncio.sleep(_TICK_S)
        finally:
            self._drawing.shutdown(wait=False, cancel_futures=True)
            await runner.cleanup()

    def _tick(self) -> None:
        now = time.monotonic()
        self._session.pass_time(min(now - self._ticked, _LONGEST_TICK_S) if self._pages else 0)
        trouble = self._state.get("trouble")
        self._ticked, self._state = now, self._session.state()
        if self._state["trouble"] and self._state["trouble"] != trouble:
            self._say(self._state["trouble"])
        if self._closed_at and now > self._closed_at + _RELOAD_S:
            fate = "the beacon waits" if self._session.simulated else "the board runs on"
            self._say(f"The page was closed, and {fate}. Open {self.url} again, or end the panel with Ctrl-C.")
            self._closed_at = None
        for due in self._pages.values():
            due.set()

    @web.middleware
    async def _own_page_only(
        self, request: web.Request, handler: Callable[[web.Request], Awaitable[web.StreamResponse]]
    ) -> web.StreamResponse:
        """A foreign Host is a name rebound to this computer, and a foreign Origin is a script on another page."""
        hosts = [f"{name}:{self._port}".removesuffix(":80") for name in ("127.0.0.1", "localhost")]
        host = request.headers.get("Host", "").lower()
        if host not in hosts or any(origin != f"http://{host}" for origin in request.headers.getall("Origin", ())):
            raise web.HTTPForbidden(text=f"The panel answers only its own page, at {self.url}\n")
        response = await handler(request)
        if not response.prepared:
            response.headers.update(_HEADERS)
        return response

    async def _file(self, request: web.Request) -> web.Response:
        files = {path.name: path for path in _STATIC.iterdir()}
        if not (path := files.get(request.match_info["file"] or "index.html")):
            raise web.HTTPNotFound
        return web.Response(text=path.read_text("utf-8"), content_type=_TYPES[path.suffix])

    async def _scenario(self, _: web.Request) -> web.Response:
        download = {"Content-Disposition": 'attachment; filename="scenario.txt"'}
        return web.Response(text=self._session.scenario(), headers=download)

    async def _card(self, request: web.Request) -> web.Response:
        width = request.query.get("width", "")[:5]
        pixels = min(max(int(width) if width.isdecimal() else 0, _PIXELS[0]), _PIXELS[1])
        run, source = self._session.run, self._session.source
        latest, schedule, activated_s = source.history.latest, list(source.history.schedule), source.history.activated_s

        def draw() -> dict[str, Any] | None:
            from .cards import Cards

            if not self._cards or self._cards[0] != run:
                self._cards = run, Cards(source.config.settings)
            if request.match_info["card"] == "intervals":
                return self._cards[1].intervals(schedule, activated_s, pixels)
            return latest and self._cards[1].burst(latest, pixels)

        return web.json_response(await asyncio.get_running_loop().run_in_executor(self._drawing, draw))

    async def _live(self, request: web.Request) -> web.WebSocketResponse:
        page = web.WebSocketResponse(max_msg_size=_MAX_COMMAND_BYTES, heartbeat=20, compress=False)
        await page.prepare(request)
        self._pages[page], self._closed_at = asyncio.Event(), None
        sending = asyncio.create_task(self._keep_informed(page, self._pages[page]))
        touched: set[str] = set()
        try:
            async for message in page:
                if message.type == WSMsgType.TEXT and (refusal := self._obey(message.data, touched)):
                    await page.send_json({"refused": refusal})
        except ConnectionError:
            pass
        finally:
            sending.cancel()
            del self._pages[page]
            with suppress(InputError):
                self._session.release(touched)
            if not self._pages:
                self._closed_at = time.monotonic()
        return page

    def _obey(self, text: str, touched: set[str]) -> str | None:
        self._tick()  # so that a press is as long as it really was
        try:
            command = json.loads(text)
        except (ValueError, RecursionError):
            return "A command is one JSON object."
        try:
            self._session.obey(command)
        except InputError as error:
            return str(error)
        if command["do"] == "contact":
            touched.add(command["name"])
        self._tick()
        return None

    async def _keep_informed(self, page: web.WebSocketResponse, due: asyncio.Event) -> None:
        """Only the newest state is ever sent, so nothing piles up for a slow page."""
        run, logged, state = None, 0, None
        with suppress(ConnectionError):
            while await due.wait():
                due.clear()
                news: dict[str, Any] = {}
                if run != self._session.run:
                    run, logged, state = self._session.run, 0, None
                    news["beacon"] = self._session.describe()
                if lines := [line for line in self._session.source.history.log if line["number"] > logged]:
                    news["log"], logged = lines, lines[-1]["number"]
                if state != self._state:
                    news["state"] = state = self._state
                if news:
                    await page.send_json(news)
