"""Quotas, in copies of the files that Linux shows to containers."""

import math
import os

import pytest

from mdtsp.solvers import options
from mdtsp.solvers.cpu_quota import cpu_quota

DISK = "22 1 8:1 / / rw,relatime shared:1 - ext4 /dev/sda1 rw\n"
V2 = DISK + "30 22 0:26 / /sys/fs/cgroup rw shared:4 - cgroup2 cgroup2 rw,nsdelegate\n"
V1 = DISK + (
    "31 22 0:27 {top} /sys/fs/cgroup/cpuset ro - cgroup cgroup rw,cpuset\n"
    "32 22 0:28 {top} /sys/fs/cgroup/cpu,cpuacct ro - cgroup cgroup rw,cpu,cpuacct\n"
)
IN_DOCKER = "5:cpuset:/\n4:cpu,cpuacct:/docker/abc\n0::/\n"


def version_1(folder, quota):
    files = {"cpu.cfs_quota_us": quota, "cpu.cfs_period_us": "100000"}
    return {f"cpu,cpuacct/{folder}{name}": text for name, text in files.items()}


@pytest.mark.parametrize(
    ("groups", "mounts", "files", "cores"),
    [
        ("0::/\n", V2, {"cpu.max": "150000 100000"}, 1.5),
        ("0::/\n", V2, {"cpu.max": "max 100000"}, math.inf),
        ("0::/pod/app\n", V2, {"pod/cpu.max": "100 50", "pod/app/cpu.max": "300 100"}, 2),
        ("0::/pod/app\n", V2, {"other/cpu.max": "100 100"}, math.inf),
        (IN_DOCKER, V1.format(top="/docker/abc"), version_1("", "50000"), 0.5),
        (IN_DOCKER, V1.format(top="/"), version_1("docker/abc/", "300000"), 3),
        (IN_DOCKER, V1.format(top="/"), version_1("", "-1"), math.inf),
        ("0::/\n", V2, {"cpu.max": "100 0"}, math.inf),
        ("nonsense", "nonsense", {}, math.inf),
    ],
)
def test_the_least_quota_counts(tmp_path, groups, mounts, files, cores):
    files = {f"sys/fs/cgroup/{name}": f"{text}\n" for name, text in files.items()}
    for name, text in (files | {"proc/self/cgroup": groups, "proc/self/mountinfo": mounts}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert cpu_quota(tmp_path) == cores


def test_a_system_without_control_groups_has_no_quota(tmp_path):
    assert cpu_quota(tmp_path) == math.inf


@pytest.mark.parametrize(("quota", "threads"), [(0.25, 1), (1.5, 2), (100, 64), (math.inf, 64)])
def test_a_solve_takes_no_more_threads_than_its_quota(monkeypatch, quota, threads):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    monkeypatch.setattr(options, "cpu_quota", lambda: quota)
    assert options.checked_options().threads == threads
