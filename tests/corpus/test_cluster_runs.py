"""Runs on a Dask cluster of one worker process, on the loopback address."""

import os
import shutil

import dask
import pytest
from cli.command_line import COMPOUNDS, PATIENCE, run, written
from corpus.test_results_from_workers import check_readings
from distributed import Client, Event, LocalCluster
from ranking.ranking_cases import prepared
from semantics.semantic_toy import write_toy

import cdlogic
from cdlogic.corpus import parse_all
from cdlogic.corpus.cluster import Cluster


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    with (
        dask.config.set({"distributed.scheduler.allowed-failures": 0}),
        LocalCluster(
            n_workers=1,
            threads_per_worker=2,
            host="127.0.0.1",
            dashboard_address=None,
            worker_dashboard_address="127.0.0.1:0",
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
            local_directory=tmp_path_factory.mktemp("dask"),
        ) as cluster,
    ):
        yield cluster.scheduler_address


def test_the_commands_print_what_they_do_here(address, tmp_path):
    suite = written(tmp_path, "s.txt", "2: sheep slept\n*sheep ran\nKim Lee ran\n" * 20)
    toy = write_toy(tmp_path / "toy")
    for asked in ("test", toy, suite), ("parse", toy, "sheep ran", "cow", "--mrs"):
        assert run(*asked, "--scheduler", address) == run(*asked)


def test_workers_need_none_of_the_files(address, tmp_path):
    cdlogic.load(write_toy(tmp_path / "toy"))
    from_cache = cdlogic.load(tmp_path / "toy")

    def sentences():
        shutil.rmtree(tmp_path / "toy")
        yield "Kim Lee slept"

    results = parse_all(from_cache, sentences(), lambda f: f[0].mrs.index, scheduler=address)
    assert list(results) == [("Kim Lee slept", "e2")]


@pytest.mark.slow
def test_results_come_back_whole_or_are_refused(address, tmp_path):
    toy = cdlogic.load(write_toy(tmp_path))
    check_readings(toy, scheduler=address)
    with pytest.raises(TypeError, match="nor a Forest, Tree or Dialogue"):
        list(parse_all(toy, ["sheep ran"], list, scheduler=address))


@pytest.mark.slow
def test_stopping_gives_what_an_unfinished_batch_has_done(address):
    def task(_grammar, text):
        if text == "slow":
            Event("begun").set()
            Event("released").wait(PATIENCE)
        return text

    with Client(address):
        cluster = Cluster(cdlogic.loads(COMPOUNDS), task, address)
        cluster.submit([(0, "quick"), (1, "slow")])
        assert Event("begun").wait(PATIENCE)
        finished = cluster.stop()
        Event("released").set()
    assert [each.value for each in finished] == ["quick"]


@pytest.mark.slow
def test_an_item_that_kills_its_worker_is_the_only_one_lost(address):
    def count_or_die(forest):
        return os._exit(1) if forest.input == "bête" else forest.count

    sentences = ["ox", "ox", "bête", "ox ox ox", "ox"]
    results = parse_all(cdlogic.loads(COMPOUNDS), sentences, count_or_die, scheduler=address)
    values = [getattr(value, "message", value) for _, value in results]
    assert values == [1, 1, "its worker died (on the cluster)", 2, 1]


@pytest.mark.slow
def test_a_cluster_parses_for_a_training_and_ranks_by_its_model(address, tmp_path):
    pytest.importorskip("scipy")
    config, _, bank, _ = prepared(tmp_path)
    here, there = tmp_path / "here.mem", tmp_path / "there.mem"
    assert run("train", config, bank, "-o", there, "--scheduler", address).status == 0
    assert run("train", config, bank, "-o", here).status == 0
    assert there.read_bytes() == here.read_bytes()
    asked = "parse", config, "kim fish", "--udf", "--json", "--model", there
    assert run(*asked, "--scheduler", address) == run(*asked)
    assert len(run(*asked).records[0]["scores"]) == 2
