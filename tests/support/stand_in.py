"""A loopback stand-in for OpenReview's API v2, with the routes that we and the matcher use."""

import itertools
import json
import threading
from collections import defaultdict
from dataclasses import dataclass
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

TOKEN, USERNAME, PASSWORD = "secret-token", "chair@example.org", "secret-password"
NOT_FOUND = 404, {"name": "NotFoundError", "message": "Not found", "status": 404}


@dataclass
class Fault:
    """Fails `times` requests after letting `skip` through. Status 200 is an empty reply."""

    route: str
    status: int
    times: int = 1
    skip: int = 0
    lands: bool = False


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
            text = b"" if reply is None else json.dumps(reply).encode()
        self.send_response(status)
        self.send_header("Content-Type", "application/json")
        self.send_header("Content-Length", str(len(text)))
        self.end_headers()
        self.wfile.write(text)

    do_GET = do_POST = do_DELETE = serve

    def log_message(self, *args):
        pass


class StandIn(ThreadingHTTPServer):
    request_queue_size = 64

    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.notes, self.groups, self.invitations = {}, {}, {}
        self.profiles, self.edges, self.faults, self.requests = [], [], [], []
        self.lock, self.ids = threading.Lock(), itertools.count()
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()

    @property
    def writes(self):
        harmless = ("POST /login", "POST /profiles/search")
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

    def answer(self, route, data, authorization):
        self.requests.append((route, data))
        for fault in self.faults:
            if fault.route == route and fault.times:
                fault.skip -= 1
                if fault.skip < 0:
                    fault.times -= 1
                    if fault.lands:
                        self.act(route, data)
                    error = {"name": "Error", "message": f"injected, for {authorization}"}
                    return fault.status, None if fault.status == 200 else error
        if route != "POST /login" and authorization != f"Bearer {TOKEN}":
            return 401, {"name": "TokenExpiredError", "message": f"{authorization} has expired"}
        return self.act(route, data)

    def act(self, route, data):
        action = getattr(self, route.lower().replace(" ", "").replace("/", "_"), None)
        reply = action(data) if action else NOT_FOUND
        return reply if isinstance(reply, tuple) else (200, reply)

    def post_login(self, data):
        if (data["id"], data["password"]) != (USERNAME, PASSWORD):
            return 400, {"name": "LoginError", "message": f"wrong: {data['password']}"}
        return self.post_impersonate(data)

    def post_impersonate(self, data):
        return {"token": TOKEN, "user": {"profile": {"id": "~Chair1"}}}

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

        return {
            "profiles": [
                p
                for p in self.profiles
                if names(p) & {*data.get("ids", []), *data.get("confirmedEmails", [])}
            ]
        }

    def get_edges(self, query):
        groups, by = defaultdict(list), query["groupBy"]
        for edge in self.matching(query):
            keys = query["select"].split(",") if "select" in query else edge
            groups[edge[by]].append({key: edge[key] for key in keys if key in edge})
        return {
            "groupedEdges": [{"id": {by: key}, "values": edges} for key, edges in groups.items()]
        }

    def get_edges_count(self, query):
        return {"count": len(self.matching(query))}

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
