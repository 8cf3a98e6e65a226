"""Import this into the matcher's Celery worker: `worker --include matcher_fairseq.adapter.worker`.

Celery imports it in the parent process. Compiling here, before the children are forked, keeps it
out of the few seconds that Celery gives a child to start.
"""

import os

from celery.signals import worker_ready

from ..messages.logs import log
from .service import set_up_service

_summary = set_up_service(os.environ)


@worker_ready.connect(weak=False)
def _announce(**_: object) -> None:
    # Logging is not set up at import, and a worker's default level hides anything below a warning.
    log.warning(_summary)
