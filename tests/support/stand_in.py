"""A loopback stand-in for OpenReview's API v2, with the routes that we and the matcher use.

Each behaviour names its source. File names are openreview-py's, or the matcher's where it says so.
"""

import itertools
import json
import threading
from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime, timezone
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

TOKEN, USERNAME, PASSWORD = "secret-token", "chair@example.org", "secret-password"
CHAIR = "~Chair1"
NOT_FOUND = 404, {"name": "NotFoundError", "message": "Not found", "status": 404}
FORBIDDEN = 403, {"name": "ForbiddenError", "message": "Forbidden", "status": 403}
GATEWAY_TIMEOUT = 504, {"name": "Error", "message": "Gateway Time-out"}
HOUR = 3600


@dataclass
class Fault:
    """Fails `times` requests after letting `skip` through. Status 200 is an empty reply.

    A request that `lands` takes effect all the same, after `delay` seconds: a gateway that gives
    up does not stop the server behind it.
    """

    route: str
    status: int
    times: int = 1
    skip: int = 0
    lands: bool = False
    delay: float = 0


def merge(old, new):
    for key, value in new.items():
        if isinstance(value, dict) and isinstance(old.get(key), dict):
            merge(old[key], value)
        else:
            old[key] = value


class Handler(BaseHTTPRequestHandler):
    def serve(self):
        url = urlsplit(self.path)
        body = self.rfile.read(int(self.headers.get("Content-Length") or 0))
        data = json.loads(body) if body else dict(parse_qsl(url.query))
        with self.server.lock:
            status, reply = self.server.answer(
                f"{self.command} {url.path}", data, self.headers.get("Authorization")
            )
            text = (
                reply
                if isinstance(reply, bytes)
                else json.dumps(reply).encode() * bool(reply is not None)
            )
        self.send_response(status)
        self.send_header("Content-Type", "application/json")
        self.send_header("Content-Length", str(len(text)))
        self.end_headers()
        cut = self.server.cut_replies and text.startswith(b'{"groupedEdges') and len(text) > 1000
        self.server.cut_replies -= bool(cut)
        self.wfile.write(text[: len(text) // 2] if cut else text)

    do_GET = do_POST = do_DELETE = serve

    def date_time_string(self, timestamp=None):
        return super().date_time_string(self.server.now)

    def log_message(self, *args):
        pass


class StandIn(ThreadingHTTPServer):
    """It has a clock of its own, which moves only in `sleep`."""

    request_queue_size = 64
    may_impersonate = True  # a venue group lists its `impersonators` (api/client.py, Group)
    counts_hidden_edges = True  # no source says, so the tests try both
    masks_addresses = False  # as the docs' "How to get email addresses" has it
    rate_limit = None  # requests in half an hour (openreview/openreview#437)
    pages_groups = True  # api/client.py offers `limit`; tools.py says that it may be ignored
    most_groups = most_edges = None  # in one reply: cut short, and timed out
    cut_replies = 0  # how many long replies break off half way

    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.notes, self.groups, self.invitations = {}, {}, {}
        self.profiles, self.edges, self.faults, self.requests = [], [], [], []
        self.lock, self.ids = threading.Lock(), itertools.count()
        self.now, self.late, self.window = 1_900_000_000, [], (0, 0)
        self.tokens, self.user = {TOKEN: (CHAIR, float("inf"))}, None
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()

    def sleep(self, seconds):
        with self.lock:
            self.now += seconds
            due = sorted((w for w in self.late if w[0] <= self.now), key=lambda write: write[0])
            self.late = [write for write in self.late if write[0] > self.now]
            for _, self.user, route, data in due:
                self.act(route, data)

    def count_of(self, route):
        return sum(asked == route for asked, _ in self.requests)

    @property
    def writes(self):
        harmless = ("POST /login", "POST /impersonate", "POST /profiles/search")
        return [
            route
            for route, _ in self.requests
            if not route.startswith("GET") and route not in harmless
        ]

    def add_edge(self, invitation, head, tail, **more):
        self.edges.append(
            {
                "id": f"e{next(self.ids)}",
                "invitation": invitation,
                "head": head,
                "tail": tail,
                **more,
            }
        )

    def matching(self, query):
        keys = [key for key in ("id", "invitation", "head", "tail", "label") if query.get(key)]
        return [edge for edge in self.edges if all(edge.get(key) == query[key] for key in keys)]

    def visible(self, query):
        """`nonreaders` overrides `readers` (the docs' "Fields" of an edge)."""
        mine = {name for name, group in self.groups.items() if self.user in group["members"]}
        return [e for e in self.matching(query) if mine.isdisjoint(e.get("nonreaders") or ())]

    def answer(self, route, data, authorization):
        self.requests.append((route, data))
        self.user, expiry = self.tokens.get((authorization or "")[len("Bearer ") :], (None, 0))
        if expiry <= self.now and (authorization or route != "POST /login"):
            return 401, {"name": "TokenExpiredError", "message": f"{authorization} has expired"}
        return (
            self.over_the_limit() or self.fault(route, data, authorization) or self.act(route, data)
        )

    def fault(self, route, data, authorization):
        for fault in self.faults:
            if fault.route == route and fault.times:
                fault.skip -= 1
                if fault.skip < 0:
                    fault.times -= 1
                    if fault.lands and fault.delay:
                        self.late.append((self.now + fault.delay, self.user, route, data))
                    elif fault.lands:
                        self.act(route, data)
                    error = {"name": "Error", "message": f"injected, for {authorization}"}
                    return fault.status, None if fault.status == 200 else error
        return None

    def over_the_limit(self):
        """The reply is as logged in mireklzicar/openreview_downloader#4."""
        reset, used = self.window if self.window[0] > self.now else (self.now + HOUR // 2, 0)
        self.window = reset, used + 1
        if self.rate_limit is None or used < self.rate_limit:
            return None
        time = datetime.fromtimestamp(reset, timezone.utc).strftime("%Y-%m-%dT%H:%M:%S.000Z")
        details = {"limit": self.rate_limit, "remaining": 0, "resetTime": time}
        return 429, {"name": "RateLimitError", "message": "Too many requests", "details": details}

    def act(self, route, data):
        action = getattr(self, route.lower().replace(" ", "").replace("/", "_"), None)
        reply = action(data) if action else NOT_FOUND
        return reply if isinstance(reply, tuple) else (200, reply)

    def new_token(self, user, seconds):
        """One hour unless asked otherwise, and a week at most (api/client.py, login_user)."""
        token = f"{TOKEN}-{next(self.ids)}"
        self.tokens[token] = user, self.now + min(seconds or HOUR, 7 * 24 * HOUR)
        return {"token": token, "user": {"profile": {"id": user}}}

    def post_login(self, data):
        if (data["id"], data["password"]) != (USERNAME, PASSWORD):
            return 400, {"name": "LoginError", "message": f"wrong: {data['password']}"}
        return self.new_token(CHAIR, data.get("expiresIn"))

    def post_impersonate(self, data):
        """The matcher acts as the venue (its service/routes.py)."""
        return self.new_token(data["groupId"], None) if self.may_impersonate else FORBIDDEN

    def get_profiles(self, query):
        return {"profiles": [p for p in self.profiles if p["id"] == query.get("id", self.user)]}

    def get_notes(self, query):
        if "id" in query:
            return {"notes": [self.notes[query["id"]]]} if query["id"] in self.notes else NOT_FOUND
        notes = [
            note
            for _, note in sorted(self.notes.items())
            if query["invitation"] in note["invitations"]
        ]
        return {
            "notes": [note for note in notes if note["id"] > query.get("after", "")],
            "count": len(notes),
        }

    def get_groups(self, query):
        return {"groups": [self.groups[query["id"]]]} if query["id"] in self.groups else NOT_FOUND

    def get_invitations(self, query):
        found = self.invitations.get(query["id"])
        return {"invitations": [found]} if found else NOT_FOUND

    def post_profiles_search(self, data):
        def names(profile):
            return {name["username"] for name in profile["content"]["names"]} | {
                *profile["content"]["emailsConfirmed"]
            }

        def shown(profile):
            own = profile["content"]["emailsConfirmed"]
            masked = ["****@" + address.partition("@")[2] for address in own]
            content = profile["content"] | {
                "emailsConfirmed": masked if self.masks_addresses else own
            }
            asked = [address for address in own if address in wanted]
            return profile | {"content": content, "confirmedEmails": asked}

        wanted = {*data.get("ids", []), *data.get("confirmedEmails", [])}
        return {"profiles": [shown(p) for p in self.profiles if names(p) & wanted]}

    def get_edges(self, query):
        groups, by = defaultdict(list), query["groupBy"]
        for edge in self.visible(query):
            keys = query["select"].split(",") if "select" in query else edge
            groups[edge[by]].append({key: edge[key] for key in keys if key in edge})
        page = [{"id": {by: key}, "values": edges} for key, edges in groups.items()]
        if self.pages_groups:
            page = page[int(query.get("offset", 0)) :][: int(query.get("limit", len(page)))]
        page = page[: self.most_groups]
        if self.most_edges and sum(len(group["values"]) for group in page) > self.most_edges:
            return GATEWAY_TIMEOUT
        return {"groupedEdges": page}

    def get_edges_count(self, query):
        return {"count": len((self.matching if self.counts_hidden_edges else self.visible)(query))}

    def post_edges_bulk(self, edges):
        if any(edge["weight"] < -1 for edge in edges):
            return 400, {"name": "ValidationError", "message": "weight must be >= -1"}
        for edge in edges:
            self.add_edge(**edge)
        return self.edges[len(self.edges) - len(edges) :]

    def delete_edges(self, query):
        doomed = {edge["id"] for edge in self.matching(query)}
        self.edges = [edge for edge in self.edges if edge["id"] not in doomed]
        return {"status": "ok"}

    def post_notes_edits(self, edit):
        merge(self.notes[edit["note"]["id"]], edit["note"])
        return {"id": "edit"}

    def post_groups_edits(self, edit):
        merge(self.groups[edit["group"]["id"]], edit["group"])
        return edit | {"domain": edit["signatures"][0]}

    def post_invitations_edits(self, edit):
        merge(self.invitations[edit["invitation"]["id"]], edit["invitation"])
        return {"id": "edit"}
