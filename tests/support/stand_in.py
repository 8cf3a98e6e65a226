"""A loopback stand-in for OpenReview's API v2, with the routes that we and the matcher use.

A route is a method and a path, such as "GET /edges/count". The method of `StandIn` that is named
after it, `get_edges_count`, answers it; a test may replace that method.

Each behaviour names its source. File names are openreview-py's, or the matcher's where it says so.
"""

import itertools
import json
import math
import threading
from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime, timezone
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import NamedTuple
from urllib.parse import parse_qsl, urlsplit

CHAIR = "~Chair1"
USERNAME = "chair@example.org"
PASSWORD = "secret-password"
TOKEN = "secret-token"
CODE = "123456"  # the second factor

HOUR = 3600
WEEK = 7 * 24 * HOUR
START_TIME = 1_900_000_000  # of the stand-in's clock, in seconds since 1970
RATE_LIMIT_WINDOW = HOUR // 2
LONG_REPLY_BYTES = 1000
POLL_SECONDS = 0.01  # how soon the server notices that it is to shut down

LOGIN_ROUTES = ("POST /login", "POST /mfa/verify")
POSTS_THAT_ONLY_READ = (*LOGIN_ROUTES, "POST /impersonate", "POST /profiles/search")


class Answer(NamedTuple):
    """A reply with its HTTP status. A route that returns only a body answers with 200."""

    status: int
    body: object  # JSON; or bytes, which are sent as they are; or None, for an empty reply


NOT_FOUND = Answer(404, {"name": "NotFoundError", "message": "Not found", "status": 404})
FORBIDDEN = Answer(403, {"name": "ForbiddenError", "message": "Forbidden", "status": 403})
GATEWAY_TIMEOUT = Answer(504, {"name": "Error", "message": "Gateway Time-out"})


class Request(NamedTuple):
    """A request that the stand-in has received."""

    route: str
    data: object  # its JSON body, or else its query


class Login(NamedTuple):
    """What a token stands for."""

    user: str | None  # a profile's id, or a venue's
    expiry: float  # by the stand-in's clock


class LateWrite(NamedTuple):
    """A request that was reported as failed, and will take effect all the same."""

    due: float  # by the stand-in's clock
    user: str
    request: Request


@dataclass
class Fault:
    """A failure that the stand-in is to inject.

    Attributes:
        route: The route whose requests fail.
        status: Their HTTP status. 200 gives an empty reply.
        times: How many requests are still to fail.
        skip: How many are let through first.
        lands: Whether they take effect all the same: a gateway that gives up does not stop the
            server behind it.
        delay: The seconds after which they do.
    """

    route: str
    status: int
    times: int = 1
    skip: int = 0
    lands: bool = False
    delay: float = 0

    def strikes(self, route):
        """Count a request, and say whether it is one that fails."""
        if route != self.route or self.times == 0:
            return False
        if self.skip > 0:
            self.skip -= 1
            return False
        self.times -= 1
        return True


class StandInHandler(BaseHTTPRequestHandler):
    """Carries requests and replies between HTTP and the `StandIn`."""

    def serve(self):
        """Answer one request."""
        url = urlsplit(self.path)
        body = self.rfile.read(int(self.headers.get("Content-Length") or 0))
        data = json.loads(body) if body else dict(parse_qsl(url.query))
        route = f"{self.command} {url.path}"
        with self.server.lock:
            answer = self.server.answer(route, data, self.headers.get("Authorization"))
            reply = _as_bytes(answer.body)
        self.send_response(answer.status)
        self.send_header("Content-Type", "application/json")
        self.send_header("Content-Length", str(len(reply)))
        self.end_headers()
        self.wfile.write(self._perhaps_cut(reply))

    do_GET = do_POST = do_DELETE = serve

    def _perhaps_cut(self, reply):
        """Return half of a long list of edges, while the server is to cut replies; else all."""
        is_long_list = reply.startswith(b'{"groupedEdges') and len(reply) > LONG_REPLY_BYTES
        if is_long_list and self.server.cut_replies:
            self.server.cut_replies -= 1
            return reply[: len(reply) // 2]
        return reply

    def date_time_string(self, timestamp=None):
        """Return the stand-in's own time, for the Date header."""
        return super().date_time_string(self.server.now)

    def log_message(self, *args):
        """Keep quiet."""


class StandIn(ThreadingHTTPServer):
    """The server, which starts when it is made. Its class attributes are habits for tests to set.

    Attributes:
        url: Its address.
        notes: The stored notes, by id; `groups` and `invitations` likewise.
        profiles: The stored profiles, in a list; `edges` likewise.
        faults: The failures to inject.
        requests: All that it has received.
        tokens: What each token stands for.
        now: The time by its own clock, which moves only in `sleep`.
    """

    request_queue_size = 64
    may_impersonate = True  # a venue group lists its `impersonators` (api/client.py, Group)
    second_factors = ()  # the methods of which a login needs one (api/client.py, login_user)
    counts_hidden_edges = True  # no source says, so the tests try both
    masks_addresses = False  # as the docs' "How to get email addresses" has it
    rate_limit = None  # requests in half an hour (openreview/openreview#437)
    pages_groups = True  # api/client.py offers `limit`; tools.py says that it may be ignored
    most_groups = None  # heads in one reply; it leaves out the rest without a word
    most_edges = None  # edges in one reply; with more, it times out
    cut_replies = 0  # how many long replies break off half way

    def __init__(self):
        super().__init__(("127.0.0.1", 0), StandInHandler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.notes = {}
        self.groups = {}
        self.invitations = {}
        self.profiles = []
        self.edges = []
        self.faults = []
        self.requests = []
        self.tokens = {TOKEN: Login(CHAIR, expiry=math.inf)}
        self.now = START_TIME
        self.lock = threading.Lock()
        self._user = None  # whose request is being answered
        self._serial_numbers = itertools.count()
        self._late_writes = []
        self._window_end = 0
        self._requests_in_window = 0
        threading.Thread(target=self.serve_forever, args=(POLL_SECONDS,), daemon=True).start()

    # For tests to call.

    def sleep(self, seconds):
        """Move the clock on, and let the late writes that are due land."""
        with self.lock:
            self.now += seconds
            due = [write for write in self._late_writes if write.due <= self.now]
            self._late_writes = [write for write in self._late_writes if write.due > self.now]
            for write in sorted(due, key=lambda write: write.due):
                self._user = write.user
                self._carry_out(write.request)

    def count_of(self, route):
        """Return the number of requests so far to a route."""
        return sum(request.route == route for request in self.requests)

    @property
    def writes(self):
        """The route of each request so far that asked for a change."""
        routes = [request.route for request in self.requests]
        return [r for r in routes if not r.startswith("GET") and r not in POSTS_THAT_ONLY_READ]

    def add_edge(self, invitation, head, tail, **more):
        """Store an edge under a new id, with its true creation and modification times."""
        number = next(self._serial_numbers)
        milliseconds = self.now * 1000 + number  # so that a later edge has a later time
        edge = {"id": f"e{number}", "invitation": invitation, "head": head, "tail": tail}
        self.edges.append({**edge, "tcdate": milliseconds, "tmdate": milliseconds, **more})

    def matching(self, query):
        """Return the stored edges that match a query. An empty value matches every edge."""
        keys = [key for key in ("id", "invitation", "head", "tail", "label") if query.get(key)]
        return [edge for edge in self.edges if all(edge.get(key) == query[key] for key in keys)]

    # How any request is answered.

    def answer(self, route, data, authorization):
        """Return the `Answer` to a request, given its Authorization header."""
        request = Request(route, data)
        self.requests.append(request)
        token = (authorization or "").removeprefix("Bearer ")
        login = self.tokens.get(token, Login(user=None, expiry=0))
        self._user = login.user
        is_fresh_login = route in LOGIN_ROUTES and not authorization
        if login.expiry <= self.now and not is_fresh_login:
            error = {"name": "TokenExpiredError", "message": f"{authorization} has expired"}
            return Answer(401, error)
        if self._is_over_the_limit():
            return self._rate_limit_error()
        for fault in self.faults:
            if fault.strikes(route):
                return self._fail(fault, request, authorization)
        return self._carry_out(request)

    def _is_over_the_limit(self):
        """Count a request, and say whether it is one too many for the current window of time."""
        if self._window_end <= self.now:
            self._window_end = self.now + RATE_LIMIT_WINDOW
            self._requests_in_window = 0
        self._requests_in_window += 1
        return self.rate_limit is not None and self._requests_in_window > self.rate_limit

    def _rate_limit_error(self):
        """Return the reply that is logged in mireklzicar/openreview_downloader#4."""
        reset = datetime.fromtimestamp(self._window_end, timezone.utc)
        details = {
            "limit": self.rate_limit,
            "remaining": 0,
            "resetTime": reset.strftime("%Y-%m-%dT%H:%M:%S.000Z"),
        }
        error = {"name": "RateLimitError", "message": "Too many requests", "details": details}
        return Answer(429, error)

    def _fail(self, fault, request, authorization):
        """Return a fault's reply. It quotes the token, so that tests can see whether that leaks."""
        if fault.lands and fault.delay:
            self._late_writes.append(LateWrite(self.now + fault.delay, self._user, request))
        elif fault.lands:
            self._carry_out(request)
        if fault.status == 200:
            return Answer(200, None)
        return Answer(fault.status, {"name": "Error", "message": f"injected, for {authorization}"})

    def _carry_out(self, request):
        """Call the method that is named after the request's route, and return its `Answer`."""
        name = request.route.lower().replace(" /", "_").replace("/", "_")
        if not hasattr(self, name):
            return NOT_FOUND
        reply = getattr(self, name)(request.data)
        return reply if isinstance(reply, Answer) else Answer(200, reply)

    # The routes for accounts.

    def post_login(self, data):
        """Log the chair in. A refusal quotes the password, to show whether that leaks."""
        if data["id"] != USERNAME or data["password"] != PASSWORD:
            return Answer(400, {"name": "LoginError", "message": f"wrong: {data['password']}"})
        if self.second_factors:
            return {"mfaPending": True, "mfaPendingToken": "1", "mfaMethods": self.second_factors}
        return self._new_token(CHAIR, seconds=data.get("expiresIn"))

    def post_mfa_verify(self, data):
        """Finish a login that needs a second factor."""
        if data["code"] != CODE:
            return Answer(400, {"name": "Error", "message": "Invalid code"})
        return self._new_token(CHAIR)

    def post_impersonate(self, data):
        """Give a token with a venue's rights, as the matcher asks (its service/routes.py)."""
        if not self.may_impersonate:
            return FORBIDDEN
        return self._new_token(data["groupId"])

    def _new_token(self, user, seconds=None):
        """Give a token for an hour, or as asked up to a week (api/client.py, login_user)."""
        token = f"{TOKEN}-{next(self._serial_numbers)}"
        self.tokens[token] = Login(user, expiry=self.now + min(seconds or HOUR, WEEK))
        return {"token": token, "user": {"profile": {"id": user}}}

    def get_profiles(self, query):
        """Give the profile with an id, or else the user's own."""
        wanted = query.get("id", self._user)
        return {"profiles": [profile for profile in self.profiles if profile["id"] == wanted]}

    def post_profiles_search(self, data):
        """Give the profiles that have any of these usernames or addresses."""
        if "emails" in data:
            return {"profiles": self._profiles_listing(data["emails"])}
        wanted = {*data.get("ids", []), *data.get("confirmedEmails", [])}
        found = []
        for profile in self.profiles:
            usernames = [name["username"] for name in profile["content"]["names"]]
            if wanted.intersection(usernames + profile["content"]["emailsConfirmed"]):
                found.append(self._as_search_result(profile, wanted))
        return {"profiles": found}

    def _profiles_listing(self, addresses):
        """Return a profile for each address that it lists, even unconfirmed (api/client.py)."""
        found = []
        for profile in self.profiles:
            for address in set(addresses).intersection(profile["content"]["emails"]):
                found.append({**self._as_search_result(profile, {address}), "email": address})
        return found

    def _as_search_result(self, profile, wanted):
        """Return a profile, perhaps masked, and the addresses by which it was found."""
        addresses = profile["content"]["emailsConfirmed"]
        content = dict(profile["content"])
        if self.masks_addresses:
            for field in ("emails", "emailsConfirmed"):
                content[field] = ["****@" + each.partition("@")[2] for each in content[field]]
        return {
            **profile,
            "content": content,
            "confirmedEmails": [address for address in addresses if address in wanted],
        }

    # The routes for notes, groups and invitations.

    def get_notes(self, query):
        """Give the note with an id; or an invitation's notes after an id, and the count of all."""
        if "id" in query:
            return _look_up(self.notes, query["id"], "notes")
        by_id = [self.notes[name] for name in sorted(self.notes)]
        if "parentInvitations" in query:
            notes = [note for note in by_id if note.get("parent") == query["parentInvitations"]]
        else:
            notes = [note for note in by_id if query["invitation"] in note["invitations"]]
        page = [note for note in notes if note["id"] > query.get("after", "")]
        return {"notes": page, "count": len(notes)}

    def get_groups(self, query):
        """Give the group with an id, or those whose ids have a prefix."""
        if "prefix" in query:
            names = [name for name in sorted(self.groups) if name.startswith(query["prefix"])]
            page = [self.groups[name] for name in names if name > query.get("after", "")]
            return {"groups": page, "count": len(names)}
        return _look_up(self.groups, query["id"], "groups")

    def get_invitations(self, query):
        """Give the invitation with an id."""
        return _look_up(self.invitations, query["id"], "invitations")

    def post_notes_edits(self, edit):
        """Change a note."""
        _merge(self.notes[edit["note"]["id"]], edit["note"])
        return {"id": "edit"}

    def post_groups_edits(self, edit):
        """Change a group."""
        _merge(self.groups[edit["group"]["id"]], edit["group"])
        return {**edit, "domain": edit["signatures"][0]}

    def post_invitations_edits(self, edit):
        """Change an invitation."""
        _merge(self.invitations[edit["invitation"]["id"]], edit["invitation"])
        return {"id": "edit"}

    # The routes for edges.

    def get_edges(self, query):
        """Give a page of the matching edges that the user may see, grouped by head or by tail."""
        page = self._grouped_edges(query)
        if self.pages_groups:
            page = page[int(query.get("offset", 0)) :]
            if "limit" in query:
                page = page[: int(query["limit"])]
        page = page[: self.most_groups]
        if self.most_edges and sum(len(group["values"]) for group in page) > self.most_edges:
            return GATEWAY_TIMEOUT
        return {"groupedEdges": page}

    def _grouped_edges(self, query):
        end = query["groupBy"]
        groups = defaultdict(list)
        for edge in self._visible(query):
            fields = query["select"].split(",") if "select" in query else list(edge)
            groups[edge[end]].append({field: edge[field] for field in fields if field in edge})
        return [{"id": {end: name}, "values": edges} for name, edges in groups.items()]

    def _visible(self, query):
        """Return the matching edges that the user may see.

        `nonreaders` overrides `readers` (the docs' "Fields" of an edge).
        """
        own_groups = {name for name, group in self.groups.items() if self._user in group["members"]}
        edges = self.matching(query)
        return [edge for edge in edges if own_groups.isdisjoint(edge.get("nonreaders") or ())]

    def get_edges_count(self, query):
        """Give the number of matching edges."""
        edges = self.matching(query) if self.counts_hidden_edges else self._visible(query)
        return {"count": len(edges)}

    def post_edges_bulk(self, edges):
        """Store the edges and give them back; or none, if one's weight is too low."""
        if any(edge["weight"] < -1 for edge in edges):
            return Answer(400, {"name": "ValidationError", "message": "weight must be >= -1"})
        first_new = len(self.edges)
        for edge in edges:
            self.add_edge(**edge)
        return self.edges[first_new:]

    def delete_edges(self, query):
        """Delete the matching edges."""
        doomed = {edge["id"] for edge in self.matching(query)}
        self.edges = [edge for edge in self.edges if edge["id"] not in doomed]
        return {"status": "ok"}


def _look_up(stored, name, plural):
    """Return the reply that holds one stored thing, in a list under the key `plural`."""
    if name not in stored:
        return NOT_FOUND
    return {plural: [stored[name]]}


def _merge(stored, change):
    """Apply a change to a stored object in place, keeping the nested fields that it leaves out."""
    for key, value in change.items():
        if isinstance(value, dict) and isinstance(stored.get(key), dict):
            _merge(stored[key], value)
        else:
            stored[key] = value


def _as_bytes(body):
    if body is None:
        return b""
    if isinstance(body, bytes):
        return body
    return json.dumps(body).encode()
