import os
import time

import pytest

from skatelib.errors import ChapterError
from skatelib.runner import cluster

distributed = pytest.importorskip("distributed")


def local(workers, processes=False):
    return distributed.LocalCluster(
        host="127.0.0.1",
        protocol="tcp://",
        dashboard_address="127.0.0.1:0",
        n_workers=workers,
        threads_per_worker=1,
        processes=processes,
    )


def test_one_single_threaded_worker_does_the_work():
    with local(1, processes=True) as one:
        (worker,) = cluster.map_on_cluster(one.scheduler_address, lambda _: os.getpid(), [0])
    assert worker != os.getpid()


def test_a_cluster_with_no_workers_is_named(monkeypatch):
    monkeypatch.setattr(cluster, "PATIENCE", 3)
    with local(0) as empty, pytest.raises(ChapterError, match="has no workers"):
        list(cluster.map_on_cluster(empty.scheduler_address, abs, [0]))


def test_a_lost_scheduler_is_named(monkeypatch):
    monkeypatch.setattr(cluster, "PATIENCE", 3)
    # Dask's own workers would otherwise look for the scheduler for half a minute.
    brief = pytest.importorskip("dask").config.set({"distributed.comm.timeouts.connect": "3s"})
    with brief, local(1) as lost:
        results = cluster.map_on_cluster(lost.scheduler_address, time.sleep, [0, 0, 2, 2])
        next(results)
        lost.sync(lost.scheduler.close)
        with pytest.raises(ChapterError, match="Lost the Dask scheduler"):
            list(results)
