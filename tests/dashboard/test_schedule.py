from mdtsp.dashboard.jobs import Job
from mdtsp.dashboard.jobs.schedule import Schedule


def queue(schedule, owner, tasks):
    job = Job(owner, [None] * tasks, None)
    schedule.add(job)
    return job


def serve(schedule, turns):
    """The jobs that one worker serves, in order."""
    served = []
    for _ in range(turns):
        job, index = schedule.take(running=[])
        job.finish(index, "done")
        served.append(job)
    return served


def test_a_long_study_does_not_keep_another_visitor_waiting():
    schedule = Schedule(most_each=1)
    study, solve = queue(schedule, "a", 100), queue(schedule, "b", 2)
    assert serve(schedule, 6) == [study, solve, study, solve, study, study]


def test_more_jobs_do_not_win_a_visitor_more_turns():
    schedule = Schedule(most_each=1)
    first, second, other = (queue(schedule, owner, 9) for owner in "aab")
    assert serve(schedule, 4) == [first, other, second, other]


def test_a_stream_of_newcomers_starves_nobody():
    schedule = Schedule(most_each=1)
    study, served = queue(schedule, "a", 100), []
    for newcomer in range(10):
        queue(schedule, str(newcomer), 1)
        served += serve(schedule, 2)
    assert served.count(study) == 10


def test_a_worker_is_left_for_the_next_visitor():
    schedule = Schedule(most_each=2)
    study = queue(schedule, "a", 100)
    assert schedule.take(running=[study, study]) is None
    solve = queue(schedule, "b", 1)
    assert schedule.take(running=[study, study]) == (solve, 0)
