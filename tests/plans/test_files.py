"""Plans as other people and programs save them."""

import gzip
import io
import json

import openpyxl
import pandas as pd
import pytest
from typer.testing import CliRunner

import mdtsp
from mdtsp.cli import main
from mdtsp.formats import EXPORTS
from tests.plans.support import as_csv, faults_of, on_a_line, orders, rows_of

MEANT = {"Van": ["c", "a"], "Bike": ["d", "b"]}
ODD_NAMES = ["=1+1", "'=1+1", "-5", "007", "a;b", 'say "x"', "two\nlines", " pad ", "<b>é", "\x07"]


@pytest.mark.parametrize(
    "text",
    [
        "vehicle,stop\nVan,c\nBike,d\nVan,a\nBike,b",
        "Van,c\nVan,a\nBike,d\nBike,b",
        "c\tVan\na\tVan\nd\tBike\nb\tBike",
        "Van c\nVan a\nBike d\nBike b",
        "Monday\n\nFahrzeug;Kunde;Notiz\nVan;c;\n;a;früh\nBike;d;\n;b;\n;;Ende",
        "kuka,mihin\nVan,c\nVan,a\nBike,d\nBike,b",
        "Route,Sequence,Customer\n1,20,a\n2,2,b\n1,10,c\n2,1,d",
        "Van,2,a\nVan,1,c\nBike,1,d\nBike,2,b",
        ",vehicle_id,stop,name\n0,Van,c,Mill\n1,Van,a,Weir\n2,Bike,d,Lock\n3,Bike,b,Mast",
        "| vehicle | stop |\n|---|---|\n| Van | c |\n| Van | a |\n| Bike | d |\n| Bike | b |",
        "vehicle,stop\nVan,c\nVan,a\nvehicle,stop\nBike,d\nBike,b",
        json.dumps(MEANT),
        json.dumps({"routes": list(MEANT.values())}),
        json.dumps([{"vehicle": own, "stop": name} for own in MEANT for name in MEANT[own]]),
    ],
)
def test_plain_tables(text):
    assert orders(mdtsp.evaluate(on_a_line(), text.encode())) == MEANT


def test_names_with_spaces_and_numbers_do_not_mislead_the_separator():
    instance = on_a_line(["Mast 12", "Mast 7"], **{"Van 1": {}, "Van 2": {}})
    result = mdtsp.evaluate(instance, b"Van 2,Mast 12\nVan 2,Mast 7")
    assert orders(result) == {"Van 1": [], "Van 2": ["Mast 12", "Mast 7"]}


def test_order_numbers_are_not_taken_for_numbered_targets():
    instance = on_a_line("123", **{"1": {}})
    result = mdtsp.evaluate(instance, ["3", "1", "2"])
    for plan in (EXPORTS[".csv"].write(result), b"vehicle,stop\n1,3\n1,1\n1,2", b"1,3\n1,1\n1,2"):
        assert mdtsp.evaluate(instance, plan).routes == result.routes
    assert mdtsp.evaluate(instance, EXPORTS[".xlsx"].write(result)).warnings == ()


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_odd_names_come_back(suffix):
    instance = on_a_line(ODD_NAMES, **{"@home": {}, "+1": {}})
    result = mdtsp.evaluate(instance, [ODD_NAMES[::2], ODD_NAMES[1::2]])
    assert mdtsp.evaluate(instance, EXPORTS[suffix].write(result)).routes == result.routes


@pytest.mark.parametrize("encoding", ["cp1250", "utf-16", "utf-8-sig"])
def test_a_list_saved_again_in_another_locale(encoding):
    names = ["Łódź", "007", "1.50", "Żory"]
    instance = on_a_line(names, Van={"speed": 0.7})
    rows = rows_of(mdtsp.evaluate(instance, [names]))
    rows[2]["name"], rows[3]["name"], rows[4]["stop"] = "7", "1.5", "1.5"
    rows = [{key: cell.replace(".", ",") for key, cell in row.items()} for row in rows]
    result = mdtsp.evaluate(instance, gzip.compress(as_csv(rows, ";").encode(encoding)))
    assert orders(result)["Van"] == ["Łódź", "Żory", "007", "1.50"]
    assert not any("coordinates" in warning for warning in result.warnings)


def test_one_sheet_is_read_and_other_plans_are_named():
    result = mdtsp.evaluate(on_a_line(), MEANT)
    book = openpyxl.load_workbook(io.BytesIO(EXPORTS[".xlsx"].write(result)))
    book.copy_worksheet(book["Stops"])
    book.move_sheet("Routes", -1)
    book.save(data := io.BytesIO())
    again = mdtsp.evaluate(on_a_line(), data.getvalue())
    assert orders(again) == MEANT
    assert 'not "Stops Copy"' in again.warnings[0]


def test_frames():
    frame = pd.DataFrame({"vehicle": ["Van", "Van", "Bike", "Bike"], "stop": list("cadb")})
    for plan in (frame, frame.set_index("vehicle"), pd.DataFrame(frame.to_numpy())):
        assert orders(mdtsp.evaluate(on_a_line(), plan)) == MEANT
    by_vehicle = frame.groupby("vehicle")["stop"].apply(list)
    for plan in (by_vehicle, frame.set_index("vehicle")["stop"]):
        assert orders(mdtsp.evaluate(on_a_line(), plan)) == MEANT


@pytest.mark.parametrize(
    ("names", "routes", "van", "is_warned"),
    [
        ("2345", ("3 1", "4 2"), ["4", "2"], False),  # a VRPLIB file, whose depot is node 1
        ("5432", ("3 1", "4 2"), ["4", "2"], False),
        ("1234", ("3 1", "4 2"), ["3", "1"], False),  # Solomon's, whose depot is 0
        ("3456", ("4 2", "5 3"), ["5", "3"], False),  # two depots
        ("1245", ("3 0", "4 1"), ["4", "1"], True),  # the depot is node 3
        ("abcd", ("0 3 1 0", "0 4 2 0"), ["c", "a"], False),
        ("2345", ("1 4 2 1", "5 3"), ["4", "2"], True),  # numbered as in the problem
        ("abcd", ("2 0", "3 1"), ["c", "a"], True),
    ],
)
def test_the_numbering_of_a_vrplib_solution(names, routes, van, is_warned):
    text = "Route #1: {}\r\nRoute #2: {}\r\nCost 12\r\n".format(*routes)
    result = mdtsp.evaluate(on_a_line(names), text.encode())
    assert (orders(result)["Van"], bool(result.warnings)) == (van, is_warned)


def test_faults_of_a_vrplib_solution_have_their_lines():
    assert faults_of(on_a_line("2345"), b"Route #1: 1 2 9\nRoute #2: 2\nRoute #3: 3\n") == [
        "Line 3: this is route 3, but the instance has 2 vehicles. Give it a larger fleet.",
        "Line 1: there is no target 9, where numbers are one below the targets' ids.",
        'Line 1, line 2: target "3" is visited 2 times.',
        'Target "5" is not visited.',
    ]


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "sites.csv").write_text("name,x,y\nYard,0,0\na,3,4\nb,6,8\nc,0,1\n")
    (tmp_path / "plan.csv").write_text("vehicle,stop\nv1,c\nv2,b\nv2,a\n")

    def invoke(line, status=0, **keywords):
        outcome = CliRunner().invoke(main, line.split(), catch_exceptions=False, **keywords)
        assert outcome.exit_code == status, outcome.stderr
        return outcome

    return invoke


SITES = "sites.csv --depot Yard --speeds 1,2"


def test_check_times_a_plan_and_saves_it(run):
    outcome = run(f"check plan.csv --instance {SITES} -o own.json -o own.html")
    assert outcome.stdout.startswith("The plan is valid: its makespan is 10.\nv1 ")
    assert outcome.stdout.lower().count("makespan") == 1
    assert 'stops from "stop"' in outcome.stderr
    assert "every time is right" in run("check own.json").stdout
    piped = run("check - --instance own.json --json", input="Route #1: 1 2 3")
    assert json.loads(piped.stdout)["makespan"] == pytest.approx(11 + 85**0.5)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (f"plan.csv --instance {SITES} --max-targets 0", "plan.csv: the plan breaks 2 rules"),
        (f"plan.csv --instance {SITES} -o plan.csv", "would replace"),
        (f"plan.csv --instance {SITES} -o sites.csv", "would replace"),
        ("plan.csv", "add --instance"),
        ("plan.csv --speeds 2", "--instance"),
        ("- --instance -", "Only one"),
    ],
)
def test_check_refuses(run, line, message):
    assert message in run(f"check {line}", status=2).stderr


def test_solve_starts_from_a_table(run):
    line = f"solve {SITES} --start plan.csv --method search --iterations 1 --threads 1 --json"
    document = json.loads(run(line).stdout)
    assert document["options"]["warm_start"] and document["trace"][0]["makespan"] == 10


def test_only_an_exported_report_says_that_its_result_was_reopened(run, tmp_path):
    run(f"check plan.csv --instance {SITES} -o own.json -o fresh.html")
    run("export own.json -o reopened.html")
    assert "Opened from a file" in (tmp_path / "reopened.html").read_text()
    assert "Opened from a file" not in (tmp_path / "fresh.html").read_text()
