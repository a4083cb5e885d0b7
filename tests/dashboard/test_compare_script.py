"""The Compare page's logic, run without a browser."""

from dataclasses import replace

from mdtsp.dashboard.compare_page.comparison import Comparison, page_state_of
from mdtsp.dashboard.jobs import Pool
from mdtsp.dashboard.limits import Limits
from mdtsp.study import Results, Study, paper
from mdtsp.study.record import Record
from tests.charts.plans import dealt
from tests.dashboard.scripts import new_visitor, page_for


def test_functions_may_be_named_like_the_columns_of_any_table(monkeypatch):
    names, case = ["Reason", "Source", "Method"], paper([0]).cases[0]
    results = Results(Study([case], [(name, dealt) for name in names]))
    for name in names:
        results.add(Record((case.name, name, 0), replace(dealt(case.instance), method=name)))
    visitor = new_visitor(Pool(Limits(workers=0)), monkeypatch)
    page_state_of(visitor).replace(Comparison(results))
    page = page_for(visitor, "3_Compare.py").run()
    assert not page.exception
    assert page.dataframe[1].value["Reason"].tolist() == [0.0]
